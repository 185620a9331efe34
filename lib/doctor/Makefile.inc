libshared_a_SOURCES += \
	lib/doctor/adapter.c \
	lib/doctor/checks.h \
	lib/doctor/chip.c \
	lib/doctor/doctor.c \
	lib/doctor/doctor.h \
	lib/doctor/report.c \
	lib/doctor/store.c
