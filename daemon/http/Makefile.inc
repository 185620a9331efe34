libdaemon_a_SOURCES += \
	daemon/http/access.c \
	daemon/http/call.c \
	daemon/http/exchange.c \
	daemon/http/files.c \
	daemon/http/internal.h \
	daemon/http/metrics.c \
	daemon/http/reply.c \
	daemon/http/routes.c \
	daemon/http/routes_bench.c \
	daemon/http/routes_devices.c \
	daemon/http/routes_lease.c \
	daemon/http/routes_packs.c \
	daemon/http/routes_replay.c \
	daemon/http/routes_runs.c \
	daemon/http/routes_scenarios.c \
	daemon/http/routes_status.c \
	daemon/http/search.c \
	daemon/http/search.h \
	daemon/http/server.c \
	daemon/http/server.h \
	daemon/http/stream.c \
	daemon/http/views.h \
	daemon/http/views_chip.c \
	daemon/http/views_compare.c \
	daemon/http/views_device.c \
	daemon/http/views_status.c \
	daemon/http/views_trace.c
