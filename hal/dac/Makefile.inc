libhal_a_SOURCES += hal/dac/dac.c hal/dac/dac.h hal/dac/driver.h hal/dac/dac8552.c hal/dac/iio.c \
	hal/dac/loop.c hal/dac/loop.h hal/dac/servo.c hal/dac/servo.h
