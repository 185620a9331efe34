libdaemon_a_SOURCES += \
	daemon/packs/modules.c \
	daemon/packs/modules.h \
	daemon/packs/record.c \
	daemon/packs/record.h
