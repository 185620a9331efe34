libhal_a_SOURCES += hal/adc/sampler.c hal/adc/sampler.h hal/adc/driver.c hal/adc/driver.h \
	hal/adc/parts.c hal/adc/ads131m02.c hal/adc/ads1256.c hal/adc/mcp3x08.c hal/adc/iio.c \
	hal/adc/ina22x.c
libhal_a_SOURCES += hal/i2c.c hal/i2c.h hal/iio.c hal/iio.h
include hal/dac/Makefile.inc
