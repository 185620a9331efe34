libhal_a_SOURCES += hal/dq/wiring.h hal/dq/host.h hal/dq/slave.h
libhal_a_SOURCES += hal/dq/trace.c hal/dq/trace.h
