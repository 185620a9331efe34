# systemd and udev look in lib/ under /usr and /usr/local, whatever libdir is.
unitdir = $(prefix)/lib/systemd/system
sysusersdir = $(prefix)/lib/sysusers.d
bashcompdir = $(datadir)/bash-completion/completions
udevrulesdir = $(prefix)/lib/udev/rules.d

# The unit waits for a message that only a daemon with libsystemd sends.
if HAVE_SYSTEMD
unit_DATA = systemd/bqbench.service
endif
dist_sysusers_DATA = systemd/bqbench.conf
dist_udevrules_DATA = systemd/60-bqbench.rules
sbin_SCRIPTS = systemd/bqbench-lan
dist_man8_MANS = systemd/bqbenchd.8 systemd/bqbench-lan.8
man5_MANS = systemd/bqbench.ini.5
bashcomp_DATA = systemd/bqbenchd

SYSTEMD_MADE = systemd/bqbench.service systemd/bqbench-lan systemd/bqbench.ini.5 systemd/bqbenchd
CLEANFILES += $(SYSTEMD_MADE)
EXTRA_DIST += systemd/bqbench.service.in systemd/bqbench-lan.in systemd/bqbench.ini.5.in \
	systemd/bqbenchd.bash systemd/settings-to-man.awk systemd/bqbench.ini

FILL_IN_PATHS = $(MKDIR_P) systemd && \
	sed -e 's|@bindir[@]|$(bindir)|g' -e 's|@sysconfdir[@]|$(sysconfdir)|g'

systemd/bqbench.service: systemd/bqbench.service.in Makefile
	$(AM_V_GEN)$(FILL_IN_PATHS) $< >$@
systemd/bqbench-lan: systemd/bqbench-lan.in Makefile
	$(AM_V_GEN)$(FILL_IN_PATHS) $< >$@ && chmod +x $@
systemd/bqbenchd: systemd/bqbenchd.bash
	$(AM_V_GEN)$(MKDIR_P) systemd && cat $< >$@
systemd/bqbench.ini.5: systemd/bqbench.ini.5.in systemd/settings-to-man.awk docs/settings.md
	$(AM_V_GEN)$(MKDIR_P) systemd && \
		$(AWK) -f $(srcdir)/systemd/settings-to-man.awk $(srcdir)/docs/settings.md $< >$@

# Settings that the user has changed are neither overwritten nor removed.
INSTALLED_SETTINGS = $(DESTDIR)$(sysconfdir)/bqbench/bqbench.ini
install-settings:
	$(MKDIR_P) '$(DESTDIR)$(sysconfdir)/bqbench'
	test -e '$(INSTALLED_SETTINGS)' || \
		$(INSTALL_DATA) $(srcdir)/systemd/bqbench.ini '$(INSTALLED_SETTINGS)'
uninstall-settings:
	! cmp -s $(srcdir)/systemd/bqbench.ini '$(INSTALLED_SETTINGS)' || rm '$(INSTALLED_SETTINGS)'
