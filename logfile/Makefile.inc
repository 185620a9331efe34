noinst_LIBRARIES += liblogfile.a
liblogfile_a_SOURCES = \
	logfile/choose.c logfile/describe.c logfile/describe.h logfile/direction.c \
	logfile/direction.h logfile/export.c logfile/header.c logfile/input.c logfile/input.h \
	logfile/layout.c logfile/layout.h logfile/logfile.c logfile/logfile.h logfile/names.c \
	logfile/names.h logfile/notes.c logfile/notes.h logfile/number.c logfile/number.h \
	logfile/options.c logfile/record.c logfile/record.h logfile/rows.c logfile/rows.h \
	logfile/sample.c logfile/scan.c logfile/span.c logfile/span.h logfile/times.c \
	logfile/times.h logfile/units.c logfile/units.h
