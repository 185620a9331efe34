libdaemon_a_SOURCES += \
	daemon/support/chart.c \
	daemon/support/chart.h \
	daemon/support/condition.c \
	daemon/support/condition.h \
	daemon/support/document.c \
	daemon/support/document.h \
	daemon/support/event.c \
	daemon/support/event.h \
	daemon/support/fields.c \
	daemon/support/fields.h \
	daemon/support/log.c \
	daemon/support/log.h \
	daemon/support/paths.c \
	daemon/support/paths.h \
	daemon/support/registers.h \
	daemon/support/secret.c \
	daemon/support/secret.h
