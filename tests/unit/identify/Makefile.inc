check_PROGRAMS += tests/unit/test_identify
tests_unit_test_identify_SOURCES = $(UNIT_MAIN) tests/unit/identify/ranking.c \
	tests/unit/identify/resistor.c tests/unit/identify/specimen.c tests/unit/identify/specimen.h
tests_unit_test_identify_LDADD = $(UNIT_LIBS)
