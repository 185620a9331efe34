libdaemon_a_SOURCES += \
	daemon/report/charts.c \
	daemon/report/charts.h \
	daemon/report/findings.c \
	daemon/report/findings.h \
	daemon/report/html.c \
	daemon/report/html.h \
	daemon/report/plot.c \
	daemon/report/plot.h \
	daemon/report/report.c \
	daemon/report/report.h
