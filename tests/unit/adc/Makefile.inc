check_PROGRAMS += tests/unit/test_adc
tests_unit_test_adc_SOURCES = $(UNIT_MAIN) tests/unit/adc/files.c tests/unit/adc/files.h \
	tests/unit/adc/parts.c tests/unit/adc/sampler.c \
	tests/unit/adc/thermometer.c
tests_unit_test_adc_LDADD = $(UNIT_LIBS)
include tests/unit/dac/Makefile.inc
