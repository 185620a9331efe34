libshared_a_SOURCES += \
	lib/health/casebook.c \
	lib/health/casebook.h \
	lib/health/health.c \
	lib/health/health.h \
	lib/health/json.c \
	lib/health/json.h
