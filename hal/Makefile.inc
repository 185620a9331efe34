noinst_LIBRARIES += libhal.a
libhal_a_SOURCES = hal/clock.c hal/clock.h hal/ring.c hal/ring.h hal/thread.c hal/thread.h

libhal_a_SOURCES += hal/gpio.h

libhal_a_SOURCES += hal/thermometer.h

libhal_a_SOURCES += hal/sim/pack.c hal/sim/pack.h

libhal_a_SOURCES += hal/sim/chip.h

include hal/dq/Makefile.inc
include hal/adc/Makefile.inc
