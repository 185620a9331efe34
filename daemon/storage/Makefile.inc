libdaemon_a_SOURCES += \
	daemon/storage/export.c \
	daemon/storage/export.h \
	daemon/storage/export_rows.c \
	daemon/storage/export_rows.h \
	daemon/storage/history.c \
	daemon/storage/internal.h \
	daemon/storage/live.c \
	daemon/storage/open.c \
	daemon/storage/rows.c \
	daemon/storage/runs.c \
	daemon/storage/schema.c \
	daemon/storage/sql.c \
	daemon/storage/store.h \
	daemon/storage/writer.c
