check_PROGRAMS += tests/unit/test_text
tests_unit_test_text_SOURCES = $(UNIT_MAIN) tests/unit/text/text.c
tests_unit_test_text_LDADD = $(UNIT_LIBS)
