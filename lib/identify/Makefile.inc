libshared_a_SOURCES += \
	lib/identify/advice.c \
	lib/identify/advice.h \
	lib/identify/clues.c \
	lib/identify/clues.h \
	lib/identify/evidence.c \
	lib/identify/evidence.h \
	lib/identify/identify.c \
	lib/identify/identify.h \
	lib/identify/json.c \
	lib/identify/json.h \
	lib/identify/model.c \
	lib/identify/model.h \
	lib/identify/resistor.c \
	lib/identify/resistor.h
