libdaemon_a_SOURCES += \
	daemon/records/chart.c \
	daemon/records/chart.h \
	daemon/records/event.c \
	daemon/records/event.h \
	daemon/records/history.c \
	daemon/records/history.h \
	daemon/records/totals.c \
	daemon/records/totals.h
