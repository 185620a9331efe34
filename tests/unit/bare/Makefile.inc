check_PROGRAMS += tests/unit/test_bare
tests_unit_test_bare_SOURCES = $(UNIT_MAIN) tests/unit/bare/breadboard.c \
	tests/unit/bare/breadboard.h tests/unit/bare/characterize.c tests/unit/bare/examine.c
tests_unit_test_bare_LDADD = $(UNIT_LIBS)
