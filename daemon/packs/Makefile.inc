libdaemon_a_SOURCES += \
	daemon/packs/backup.c \
	daemon/packs/backup.h \
	daemon/packs/guard.c \
	daemon/packs/guard.h \
	daemon/packs/modules.c \
	daemon/packs/modules.h \
	daemon/packs/reading.c \
	daemon/packs/reading.h \
	daemon/packs/record.c \
	daemon/packs/record.h
