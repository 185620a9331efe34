libdaemon_a_SOURCES += \
	daemon/json/document.c \
	daemon/json/document.h \
	daemon/json/fields.c \
	daemon/json/fields.h \
	daemon/json/points.c \
	daemon/json/points.h \
	daemon/json/straps.c \
	daemon/json/straps.h
