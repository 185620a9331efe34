check_PROGRAMS += tests/unit/test_daemon
tests_unit_test_daemon_SOURCES = $(UNIT_MAIN) tests/unit/daemon/settings.c \
	tests/unit/daemon/history.c tests/unit/daemon/scenario.c tests/unit/daemon/packs.c
tests_unit_test_daemon_LDADD = $(UNIT_LIBS)
