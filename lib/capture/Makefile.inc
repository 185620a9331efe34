libshared_a_SOURCES += \
	lib/capture/capture.c \
	lib/capture/capture.h \
	lib/capture/changes.c \
	lib/capture/changes.h \
	lib/capture/csv.c \
	lib/capture/csv.h \
	lib/capture/ear.c \
	lib/capture/ear.h \
	lib/capture/read.c \
	lib/capture/read.h \
	lib/capture/row.c \
	lib/capture/row.h \
	lib/capture/vcd.c \
	lib/capture/vcd.h \
	lib/capture/view.c \
	lib/capture/view.h
