/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A simulated bench behind the kernel's real GPIO and SPI interfaces. */
#ifndef RIG_H
#define RIG_H

#include <linux/hrtimer.h>
#include <linux/module.h>

/* Line offsets on the GPIO chip, numbered as on a Raspberry Pi header. */
enum {
	LINE_LOOP = 5,
	LINE_DRDY = 17,
	LINE_ADC_RESET = 18,
	LINE_DUT = 20,
	LINE_ADC_CS = 22,
	LINE_DAC_CS = 23,
	LINE_COUNT = 28,
};

/* Behind transistors: a high on a drive line pulls its wire low; a sense line reads it inverted. */
enum {
	LINE_LOOP_NOT_DRIVE = 7,
	LINE_LOOP_NOT_SENSE = 8,
	LINE_DUT_NOT_DRIVE = 14,
	LINE_DUT_NOT_SENSE = 15,
};

/* The two DQ wires and the lines jumpered to each. */
#define DUT_WIRE (BIT(LINE_DUT) | BIT(21))
#define LOOP_WIRE (BIT(LINE_LOOP) | BIT(6) | BIT(12) | BIT(13))

/* pins.c: every wire has a pull-up and is low while anything pulls it. */
int pins_init(struct device *parent);
void pins_pull(unsigned int line, bool low);
bool pins_level(unsigned int line);

/* The parts, each told when the GPIO chip's user moves one of its lines. */
void dq_chip_init(void);
void dq_chip_edge(bool level);
void dq_host_edge(bool level);

/* counter.c: the chip's gauge logic, which does nothing unless "counting" is set. */
void counter_set_pins(int sr_uv, int sb_uv);
void counter_before_read(u8 *regs);
void counter_write(u8 address, u8 value);

struct spi_part {
	const char *name;
	void (*reset)(void);
	void (*frame_end)(void);
	u8 (*exchange)(u8 mosi, ktime_t first_clock, ktime_t last_clock);
	unsigned int modes; /* bit n: SPI mode n works */
	u32 max_hz;
};
extern const struct spi_part ads1256, ads131m02, mcp3208, dac8552;
extern int ain_uv[8];
extern bool adc_present;
int spi_bus_init(struct device *parent);
void spi_bus_pin(unsigned int line, bool level);

int i2c_bus_init(struct device *parent);
bool ina_fitted(void);
void ina_reset(void);
void ina_read(u8 *bytes, unsigned int length);
void ina_write(const u8 *bytes, unsigned int length);

/* Counts and logs one breach of a data sheet by the program under test. */
__printf(1, 2) void violation(const char *fmt, ...);

#endif
