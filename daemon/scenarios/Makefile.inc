libdaemon_a_SOURCES += \
	daemon/scenarios/check.c \
	daemon/scenarios/check.h \
	daemon/scenarios/check_words.c \
	daemon/scenarios/check_words.h \
	daemon/scenarios/kinds.c \
	daemon/scenarios/kinds.h \
	daemon/scenarios/offset.c \
	daemon/scenarios/play.c \
	daemon/scenarios/play.h \
	daemon/scenarios/report.c \
	daemon/scenarios/report.h \
	daemon/scenarios/results.c \
	daemon/scenarios/results.h \
	daemon/scenarios/run_evidence.c \
	daemon/scenarios/run_evidence.h \
	daemon/scenarios/runner.c \
	daemon/scenarios/runner.h \
	daemon/scenarios/scenario.c \
	daemon/scenarios/scenario.h \
	daemon/scenarios/step.c \
	daemon/scenarios/step.h \
	daemon/scenarios/step_health.c \
	daemon/scenarios/steps_checks.c \
	daemon/scenarios/steps_commands.c \
	daemon/scenarios/trips.c \
	daemon/scenarios/trips.h \
	daemon/scenarios/words.c \
	daemon/scenarios/words.h

include daemon/scenarios/jobs/Makefile.inc
