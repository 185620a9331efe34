noinst_LIBRARIES += libshared.a
libshared_a_SOURCES =

include lib/text/Makefile.inc
include lib/setup/Makefile.inc
include lib/reply/Makefile.inc
include lib/doctor/Makefile.inc
include lib/dq/Makefile.inc
include lib/logfile/Makefile.inc
include lib/capture/Makefile.inc
include lib/replay/Makefile.inc
include lib/health/Makefile.inc
include lib/compare/Makefile.inc
include lib/identify/Makefile.inc
include lib/bare/Makefile.inc
