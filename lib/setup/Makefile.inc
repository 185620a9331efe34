libshared_a_SOURCES += \
	lib/setup/registers.h \
	lib/setup/setup.c \
	lib/setup/setup.h
