bin_PROGRAMS += bqbench
bqbench_SOURCES = \
	clients/api.c \
	clients/api.h \
	clients/backup.c \
	clients/choose.c \
	clients/choose.h \
	clients/cli.c \
	clients/cli.h \
	clients/commands.h \
	clients/compare.c \
	clients/decode.c \
	clients/device.c \
	clients/device.h \
	clients/doctor.c \
	clients/doctor.h \
	clients/doctor_machine.c \
	clients/doctor_serial.c \
	clients/export.c \
	clients/files.c \
	clients/files.h \
	clients/follow.c \
	clients/follow.h \
	clients/health.c \
	clients/health.h \
	clients/identify.c \
	clients/interrupt.c \
	clients/interrupt.h \
	clients/judge.c \
	clients/junit.c \
	clients/junit.h \
	clients/lease.c \
	clients/lease_keeper.c \
	clients/lease_keeper.h \
	clients/log_command.c \
	clients/log_command.h \
	clients/main.c \
	clients/measure.c \
	clients/outputs.c \
	clients/packs.c \
	clients/pfc.c \
	clients/print.c \
	clients/print.h \
	clients/registers.c \
	clients/remarks.c \
	clients/remarks.h \
	clients/replay.c \
	clients/replay_report.c \
	clients/replay_report.h \
	clients/run.c \
	clients/runs.c \
	clients/show.c \
	clients/show.h \
	clients/status.c \
	clients/trace.c \
	clients/trace.h \
	clients/watch.c
bqbench_LDADD = $(BASE_LIBS) $(JANSSON_LIBS) $(CURL_LIBS) -lm

dist_man1_MANS = clients/bqbench.1

clientexampledir = $(docdir)/examples
dist_clientexample_SCRIPTS = clients/examples/ci.sh clients/examples/curl.sh
dist_clientexample_DATA = clients/examples/gitlab-ci.yml

# bash-completion finds the file by the command's name.
clientcompletiondir = $(datadir)/bash-completion/completions
nodist_clientcompletion_DATA = clients/bqbench
EXTRA_DIST += clients/bqbench.bash
CLEANFILES += clients/bqbench
clients/bqbench: clients/bqbench.bash
	$(AM_V_GEN)$(MKDIR_P) clients && cp -f $(srcdir)/clients/bqbench.bash $@
