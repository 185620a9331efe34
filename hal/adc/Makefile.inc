libhal_a_SOURCES += hal/adc/sampler.h
