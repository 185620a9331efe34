libshared_a_SOURCES += \
	lib/text/encoding.c \
	lib/text/encoding.h \
	lib/text/error.c \
	lib/text/error.h \
	lib/text/line.c \
	lib/text/line.h \
	lib/text/secret.c \
	lib/text/secret.h \
	lib/text/text.c \
	lib/text/text.h
