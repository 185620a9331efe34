noinst_LIBRARIES += libdaemon.a
libdaemon_a_SOURCES =

include daemon/compare/Makefile.inc
