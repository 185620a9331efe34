check_PROGRAMS += tests/unit/test_compare
tests_unit_test_compare_SOURCES = $(UNIT_MAIN) \
	tests/unit/compare/pair.c tests/unit/compare/pair.h \
	tests/unit/compare/world.c tests/unit/compare/world.h \
	tests/unit/compare/casebook.c tests/unit/compare/partial.c \
	tests/unit/compare/diagnosis.c tests/unit/compare/faults.c tests/unit/compare/health.c \
	tests/unit/compare/healthy.c tests/unit/compare/sweep.c tests/unit/compare/verdicts.c
tests_unit_test_compare_LDADD = $(UNIT_LIBS)
