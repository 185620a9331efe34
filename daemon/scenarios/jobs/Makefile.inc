libdaemon_a_SOURCES += \
	daemon/scenarios/jobs/charge_end.c \
	daemon/scenarios/jobs/charge_end.h \
	daemon/scenarios/jobs/charging.c \
	daemon/scenarios/jobs/charging.h \
	daemon/scenarios/jobs/curve.c \
	daemon/scenarios/jobs/curve.h \
	daemon/scenarios/jobs/discharging.c \
	daemon/scenarios/jobs/discharging.h \
	daemon/scenarios/jobs/job.c \
	daemon/scenarios/jobs/job.h \
	daemon/scenarios/jobs/progress.h \
	daemon/scenarios/jobs/step_charge.c \
	daemon/scenarios/jobs/step_discharge.c \
	daemon/scenarios/jobs/step_fill.c \
	daemon/scenarios/jobs/step_learn.c \
	daemon/scenarios/jobs/steps_pack.c
