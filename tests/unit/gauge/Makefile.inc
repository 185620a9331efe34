check_PROGRAMS += tests/unit/test_gauge
tests_unit_test_gauge_SOURCES = $(UNIT_MAIN) tests/unit/gauge/probe.c tests/unit/gauge/probe.h \
	tests/unit/gauge/choices.c tests/unit/gauge/part.c \
	tests/unit/gauge/counting.c tests/unit/gauge/display.c tests/unit/gauge/fit.c \
	tests/unit/gauge/learning.c tests/unit/gauge/properties.c tests/unit/gauge/registers.c \
	tests/unit/gauge/saving.c tests/unit/gauge/straps.c tests/unit/gauge/worked.c
tests_unit_test_gauge_LDADD = $(UNIT_LIBS)
