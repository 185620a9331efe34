check_PROGRAMS += tests/unit/test_common
tests_unit_test_common_SOURCES = $(UNIT_MAIN) tests/unit/common/text.c
tests_unit_test_common_LDADD = $(UNIT_LIBS)
