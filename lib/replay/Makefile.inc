libshared_a_SOURCES += \
	lib/replay/between.c \
	lib/replay/between.h \
	lib/replay/feed.c \
	lib/replay/feed.h \
	lib/replay/fresh.c \
	lib/replay/fresh.h \
	lib/replay/judge.c \
	lib/replay/judge.h \
	lib/replay/outside.c \
	lib/replay/outside.h \
	lib/replay/player.c \
	lib/replay/player.h \
	lib/replay/readahead.c \
	lib/replay/readahead.h \
	lib/replay/replay.c \
	lib/replay/replay.h \
	lib/replay/summary.c \
	lib/replay/summary.h
