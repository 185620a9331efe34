noinst_LIBRARIES += libgauge.a
libgauge_a_SOURCES = gauge/bqgauge.h
