ACLOCAL_AMFLAGS = -I build-aux/m4

AM_CPPFLAGS = -I$(top_srcdir) -D_GNU_SOURCE -DDATA_DIR='"$(pkgdatadir)"' \
	$(JANSSON_CFLAGS) $(GPIOD_CFLAGS) $(DAEMON_CFLAGS) $(CURL_CFLAGS) $(SYSTEMD_CFLAGS) \
	$(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	$(WERROR)

# Each folder's fragment adds to these.
bin_PROGRAMS =
check_PROGRAMS =
noinst_LIBRARIES =
BUILT_SOURCES =
CLEANFILES =
EXTRA_PROGRAMS =
TESTS =
EXTRA_DIST = README.md LICENSE .clang-format .clang-tidy debian dev docs scripts

# The programs link these statically, so that they are real binaries in the build folder.
BASE_LIBS = libhal.a libshared.a libgauge.a
SYSTEM_LIBS = $(GPIOD_LIBS) $(JANSSON_LIBS) $(ATOMIC_LIBS) -lm

include gauge/Makefile.inc
include lib/Makefile.inc
include hal/Makefile.inc
include daemon/Makefile.inc
include clients/Makefile.inc
include web/Makefile.inc
include systemd/Makefile.inc
include circuits/Makefile.inc
include sigrok/Makefile.inc
include tests/Makefile.inc

# The daemon serves a copy of its own, since a system may compress or leave out what is in docdir.
MANUAL_FOLDERS = '$(DESTDIR)$(docdir)' '$(DESTDIR)$(pkgdatadir)/manual'

install-data-hook: install-settings
	cd $(srcdir)/docs && for folder in $(MANUAL_FOLDERS); do \
		find . -type f -exec install -D -m 644 {} "$$folder"/{} ';' || exit; done

uninstall-hook: uninstall-settings
	cd $(srcdir)/docs && for folder in $(MANUAL_FOLDERS); do \
		find . -type f -exec rm -f "$$folder"/{} ';'; done

.PHONY: install-settings uninstall-settings
