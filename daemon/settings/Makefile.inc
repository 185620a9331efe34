libdaemon_a_SOURCES += \
	daemon/settings/collect.c \
	daemon/settings/hardware.c \
	daemon/settings/internal.h \
	daemon/settings/keys.c \
	daemon/settings/limits.c \
	daemon/settings/paths.c \
	daemon/settings/paths.h \
	daemon/settings/resolve.c \
	daemon/settings/settings.h \
	daemon/settings/values.c
