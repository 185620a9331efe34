noinst_LIBRARIES += libdaemon.a
libdaemon_a_SOURCES =

include daemon/json/Makefile.inc
include daemon/log/Makefile.inc
include daemon/records/Makefile.inc
include daemon/settings/Makefile.inc
include daemon/storage/Makefile.inc
include daemon/bench/Makefile.inc
include daemon/packs/Makefile.inc
include daemon/report/Makefile.inc
include daemon/scenarios/Makefile.inc
include daemon/scenarios/bare/Makefile.inc
include daemon/identify/Makefile.inc
include daemon/manual/Makefile.inc
include daemon/http/Makefile.inc
include daemon/http/openapi/Makefile.inc
include clients/scenarios/Makefile.inc

bin_PROGRAMS += bqbenchd
bqbenchd_SOURCES = daemon/main.c daemon/safe.c daemon/safe.h daemon/service.c daemon/service.h
nodist_bqbenchd_SOURCES = openapi.c
bqbenchd_LDADD = libdaemon.a $(BASE_LIBS) $(SYSTEM_LIBS) $(DAEMON_LIBS) $(SYSTEMD_LIBS)

# A daemon that is run from the build folder finds the shipped files through these links.
# One that is right is left alone, as a daemon may be using it.
all-local:
	$(AM_V_at)$(MKDIR_P) data && for link in manual:docs web:web scenarios:clients/scenarios; do \
		name=data/$${link%:*} target='$(abs_top_srcdir)'/$${link#*:}; \
		test "$$(readlink $$name)" = "$$target" || \
			{ rm -f $$name && $(LN_S) "$$target" $$name; } || exit; \
	done
CLEANFILES += data/web data/manual data/scenarios
