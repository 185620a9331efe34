GAUGE_SOURCES = gauge/bqgauge.h gauge/chip.c gauge/chips.c gauge/choices.h gauge/count.c \
	gauge/display.c gauge/fit.c gauge/gauge.c gauge/points.c gauge/rules.h gauge/save.c \
	gauge/sense.h gauge/state.h gauge/take.h gauge/tolerances.h

# The installed library. Only names that start with bq_ are public.
lib_LTLIBRARIES = libbqgauge.la
libbqgauge_la_SOURCES = $(GAUGE_SOURCES)
libbqgauge_la_CFLAGS = $(AM_CFLAGS) -ffreestanding
libbqgauge_la_LDFLAGS = -version-info 2:0:1 -export-symbols-regex '^bq_' -no-undefined
include_HEADERS = gauge/bqgauge.h
pkgconfig_DATA = gauge/bqgauge.pc

noinst_LIBRARIES += libgauge.a
libgauge_a_SOURCES = $(GAUGE_SOURCES)

# The DQ frame logic is the project's own: it is not in the installed library.
libgauge_a_SOURCES += gauge/dq_listener.c gauge/dq_listener.h gauge/dq_reply.c gauge/dq_reply.h \
	gauge/dq_timing.c gauge/dq_timing.h gauge/dq_decoder.c gauge/dq_decoder.h gauge/dq_frame.c \
	gauge/dq_frame.h gauge/dq_slicer.c gauge/dq_slicer.h
