bin_PROGRAMS += bqbench
bqbench_SOURCES = \
	clients/cli.c clients/cli.h clients/commands.h clients/main.c clients/pfc.c \
	clients/player.c clients/player.h clients/print.c clients/print.h clients/readahead.c \
	clients/readahead.h clients/replay.c clients/replay_report.c
bqbench_LDADD = liblogfile.a libcommon.a libgauge.a $(JANSSON_LIBS) -lm
