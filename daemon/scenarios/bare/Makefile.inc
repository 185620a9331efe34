libdaemon_a_SOURCES += \
	daemon/scenarios/bare/session.c \
	daemon/scenarios/bare/session.h \
	daemon/scenarios/bare/step_characterize.c \
	daemon/scenarios/bare/step_examine.c \
	daemon/scenarios/bare/step_needs.c
