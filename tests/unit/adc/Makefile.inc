check_PROGRAMS += tests/unit/test_adc
tests_unit_test_adc_SOURCES = $(UNIT_MAIN) tests/unit/adc/pack.c
tests_unit_test_adc_LDADD = $(UNIT_LIBS)
