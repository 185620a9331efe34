libdaemon_a_SOURCES += daemon/identify/gather.c daemon/identify/gather.h
