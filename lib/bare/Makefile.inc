libshared_a_SOURCES += \
	lib/bare/characterize.c \
	lib/bare/characterize.h \
	lib/bare/examine.c \
	lib/bare/examine.h \
	lib/bare/experiments.c \
	lib/bare/experiments.h \
	lib/bare/experiments_counting.c \
	lib/bare/experiments_flags.c \
	lib/bare/experiments_registers.c \
	lib/bare/measure.c \
	lib/bare/measure.h \
	lib/bare/measure_counting.c \
	lib/bare/measure_thresholds.c \
	lib/bare/probe.c \
	lib/bare/probe.h \
	lib/bare/trace.c \
	lib/bare/trace.h \
	lib/bare/wording.c \
	lib/bare/wording.h
