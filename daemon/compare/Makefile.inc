libdaemon_a_SOURCES += daemon/compare/compare.h
