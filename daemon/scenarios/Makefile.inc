libdaemon_a_SOURCES += \
	daemon/scenarios/check.c \
	daemon/scenarios/check.h \
	daemon/scenarios/offset.c \
	daemon/scenarios/offset.h \
	daemon/scenarios/play.c \
	daemon/scenarios/play.h \
	daemon/scenarios/report.c \
	daemon/scenarios/report.h \
	daemon/scenarios/runner.c \
	daemon/scenarios/runner.h \
	daemon/scenarios/scenario.c \
	daemon/scenarios/scenario.h \
	daemon/scenarios/step.c
