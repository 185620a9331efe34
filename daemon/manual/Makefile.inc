libdaemon_a_SOURCES += daemon/manual/page.c daemon/manual/page.h
