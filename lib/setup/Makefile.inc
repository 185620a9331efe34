libshared_a_SOURCES += \
	lib/setup/pack.c \
	lib/setup/pack.h \
	lib/setup/points.c \
	lib/setup/points.h \
	lib/setup/registers.h \
	lib/setup/setup.c \
	lib/setup/setup.h \
	lib/setup/straps.c \
	lib/setup/straps.h \
	lib/setup/straps_json.c \
	lib/setup/straps_json.h \
	lib/setup/thresholds.c \
	lib/setup/thresholds.h
