check_PROGRAMS += tests/unit/test_dac
tests_unit_test_dac_SOURCES = $(UNIT_MAIN) tests/unit/adc/files.c tests/unit/adc/files.h \
	tests/unit/dac/circuit.h tests/unit/dac/loop.c tests/unit/dac/parts.c
tests_unit_test_dac_LDADD = $(UNIT_LIBS)
