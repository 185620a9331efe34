libhal_a_SOURCES += hal/dq/wiring.h hal/dq/host.h hal/dq/slave.h
