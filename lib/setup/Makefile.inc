libshared_a_SOURCES += \
	lib/setup/pack.c \
	lib/setup/pack.h \
	lib/setup/points.c \
	lib/setup/points.h \
	lib/setup/registers.h \
	lib/setup/setup.c \
	lib/setup/setup.h
