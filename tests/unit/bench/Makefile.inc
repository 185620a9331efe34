check_PROGRAMS += tests/unit/test_bench
tests_unit_test_bench_SOURCES = $(UNIT_MAIN) \
	tests/unit/bench/bench_clock.c \
	tests/unit/bench/calibration.c \
	tests/unit/bench/dut.c \
	tests/unit/bench/emu.c \
	tests/unit/bench/fake_hardware.c \
	tests/unit/bench/fake_hardware.h \
	tests/unit/bench/fixture.c \
	tests/unit/bench/fixture.h \
	tests/unit/bench/interlock.c \
	tests/unit/bench/journal.c \
	tests/unit/bench/lamps.c \
	tests/unit/bench/limits.c \
	tests/unit/bench/mailbox.c \
	tests/unit/bench/outputs.c \
	tests/unit/bench/points.c \
	tests/unit/bench/recent.c \
	tests/unit/bench/recorder.c \
	tests/unit/bench/safety.c \
	tests/unit/bench/saved.c \
	tests/unit/bench/source.c \
	tests/unit/bench/stimulus.c \
	tests/unit/bench/stimulus_dac.c tests/unit/adc/files.c \
	tests/unit/bench/temperature.c
tests_unit_test_bench_LDADD = $(UNIT_LIBS)
# tests/unit/bench/fake_hardware.c takes the place of these.
tests_unit_test_bench_LDFLAGS = -Wl,--wrap=gpio_line_open,--wrap=gpio_line_set \
	-Wl,--wrap=gpio_line_close,--wrap=sampler_take,--wrap=clock_sleep_until
