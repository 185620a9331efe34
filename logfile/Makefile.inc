noinst_LIBRARIES += liblogfile.a
liblogfile_a_SOURCES = logfile/logfile.h
