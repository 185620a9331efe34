noinst_LIBRARIES += libhal.a
libhal_a_SOURCES = hal/clock.c hal/clock.h hal/ring.c hal/ring.h hal/thread.c hal/thread.h
libhal_a_SOURCES += hal/condition.c hal/condition.h

libhal_a_SOURCES += hal/gpio.c hal/gpio.h hal/gpio_chip.c hal/gpio_chip.h hal/gpio_pin.h
if GPIOD_V2
libhal_a_SOURCES += hal/gpio_v2.c
else
libhal_a_SOURCES += hal/gpio_v1.c
endif

libhal_a_SOURCES += hal/spi.c hal/spi.h hal/sysfs.c hal/sysfs.h hal/thermometer.c hal/thermometer.h

libhal_a_SOURCES += hal/sim/pack.c hal/sim/pack.h hal/sim/cell.c hal/sim/cell.h \
	hal/sim/charger.c hal/sim/charger.h hal/sim/meter.c hal/sim/meter.h hal/sim/wave.c hal/sim/wave.h

libhal_a_SOURCES += hal/sim/chip.c hal/sim/chip.h hal/sim/chip_draw.c hal/sim/chip_faults.c

include hal/dq/Makefile.inc
include hal/adc/Makefile.inc
