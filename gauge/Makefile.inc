noinst_LIBRARIES += libgauge.a
libgauge_a_SOURCES = gauge/bqgauge.h

# The DQ frame logic is the project's own: it is not in the installed library.
libgauge_a_SOURCES += gauge/dq_timing.c gauge/dq_timing.h
