check_PROGRAMS += tests/unit/test_logfile
tests_unit_test_logfile_SOURCES = $(UNIT_MAIN) tests/unit/logfile/disguises.c \
	tests/unit/logfile/export.c tests/unit/logfile/rereading.c tests/unit/logfile/witnesses.c \
	tests/unit/logfile/judgement.c tests/unit/logfile/makers.c tests/unit/logfile/properties.c \
	tests/unit/logfile/reading.c tests/unit/logfile/reading.h
tests_unit_test_logfile_LDADD = $(UNIT_LIBS)
