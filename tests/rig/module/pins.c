// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The GPIO chip: pulled-up wires with edge interrupts. As on a Pi, an output keeps
 * driving after its line is released. The guest has one CPU, so masking interrupts locks.
 */
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include "rig.h"

static struct gpio_chip chip;
static unsigned long is_output, output_high, irq_enabled;
static unsigned long pulled_by_part, pulled_by_user;
static unsigned int irq_edges[LINE_COUNT];

#define NOT_DRIVE (BIT(LINE_DUT_NOT_DRIVE) | BIT(LINE_LOOP_NOT_DRIVE))
#define NOT_SENSE (BIT(LINE_DUT_NOT_SENSE) | BIT(LINE_LOOP_NOT_SENSE))
#define DUT_LINES (DUT_WIRE | BIT(LINE_DUT_NOT_DRIVE) | BIT(LINE_DUT_NOT_SENSE))
#define LOOP_LINES (LOOP_WIRE | BIT(LINE_LOOP_NOT_DRIVE) | BIT(LINE_LOOP_NOT_SENSE))

static unsigned long wire_of(unsigned int line)
{
	return BIT(line) & DUT_LINES ? DUT_LINES : BIT(line) & LOOP_LINES ? LOOP_LINES : BIT(line);
}

bool pins_level(unsigned int line)
{
	unsigned long pulled_by_line = is_output & ~(output_high ^ NOT_DRIVE) & ~NOT_SENSE;

	return !((pulled_by_line | pulled_by_part | pulled_by_user) & wire_of(line));
}

static void raise_interrupts(unsigned long wire, bool level)
{
	unsigned long listening = wire & irq_enabled;
	unsigned int line;

	for_each_set_bit(line, &listening, LINE_COUNT) {
		bool rising = level != !!(BIT(line) & NOT_SENSE);

		if (irq_edges[line] & (rising ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING))
			generic_handle_domain_irq_safe(chip.irq.domain, line);
	}
}

static void pull(unsigned long *pulls, unsigned int line, bool low)
{
	unsigned long flags;
	bool before;

	local_irq_save(flags);
	before = pins_level(line);
	__assign_bit(line, pulls, low);
	if (pins_level(line) != before)
		raise_interrupts(wire_of(line), !before);
	local_irq_restore(flags);
}

void pins_pull(unsigned int line, bool low)
{
	pull(&pulled_by_part, line, low);
}

static int drive(unsigned int line, bool output, bool high)
{
	unsigned long flags;
	bool before;

	if (output && high && BIT(line) & (DUT_WIRE | LOOP_WIRE))
		violation("line %u drives the open-drain DQ wire high", line);

	local_irq_save(flags);
	before = pins_level(line);
	__assign_bit(line, &is_output, output);
	__assign_bit(line, &output_high, high);
	if (pins_level(line) != before) {
		raise_interrupts(wire_of(line), !before);
		if (BIT(line) & DUT_LINES)
			dq_chip_edge(!before);
		else if (BIT(line) & LOOP_LINES)
			dq_host_edge(!before);
		else
			spi_bus_pin(line, !before);
	}
	local_irq_restore(flags);
	return 0;
}

static int to_input(struct gpio_chip *gc, unsigned int line)
{
	return drive(line, false, false);
}

static int to_output(struct gpio_chip *gc, unsigned int line, int value)
{
	return drive(line, true, value);
}

static void set(struct gpio_chip *gc, unsigned int line, int value)
{
	drive(line, test_bit(line, &is_output), value);
}

static int get(struct gpio_chip *gc, unsigned int line)
{
	return pins_level(line) != !!(BIT(line) & NOT_SENSE);
}

static int get_direction(struct gpio_chip *gc, unsigned int line)
{
	return test_bit(line, &is_output) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

/* "pull": write "LINE 1" to hold a line low from outside, "LINE 0" to let go. */
static int set_pull(const char *text, const struct kernel_param *unused)
{
	unsigned int line, low;

	if (sscanf(text, "%u %u", &line, &low) != 2 || line >= LINE_COUNT)
		return -EINVAL;
	pull(&pulled_by_user, line, low);
	return 0;
}
module_param_call(pull, set_pull, NULL, NULL, 0200);

/* "driven": one character a line, 0 or 1 for an output and z for an input. */
static int show_driven(char *buffer, const struct kernel_param *unused)
{
	unsigned int line;

	for (line = 0; line < LINE_COUNT; line++)
		buffer[line] =
			test_bit(line, &is_output) ? '0' + test_bit(line, &output_high) : 'z';
	buffer[line] = '\n';
	return line + 1;
}
module_param_call(driven, NULL, show_driven, NULL, 0444);

static void mask(struct irq_data *data)
{
	clear_bit(irqd_to_hwirq(data), &irq_enabled);
	gpiochip_disable_irq(&chip, irqd_to_hwirq(data));
}

static void unmask(struct irq_data *data)
{
	gpiochip_enable_irq(&chip, irqd_to_hwirq(data));
	set_bit(irqd_to_hwirq(data), &irq_enabled);
}

static int set_type(struct irq_data *data, unsigned int type)
{
	irq_edges[irqd_to_hwirq(data)] = type;
	return 0;
}

static const struct irq_chip irq_chip = {
	.name = "benchrig",
	.irq_mask = mask,
	.irq_unmask = unmask,
	.irq_set_type = set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

int pins_init(struct device *parent)
{
	static char names[LINE_COUNT][8];
	static const char *name_of[LINE_COUNT];
	unsigned int line;

	for (line = 0; line < LINE_COUNT; line++) {
		snprintf(names[line], sizeof(names[line]), "GPIO%u", line);
		name_of[line] = names[line];
	}
	chip = (struct gpio_chip){
		.label = "benchrig",
		.parent = parent,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = LINE_COUNT,
		.names = name_of,
		.direction_input = to_input,
		.direction_output = to_output,
		.get_direction = get_direction,
		.get = get,
		.set = set,
		.irq = { .handler = handle_simple_irq, .default_type = IRQ_TYPE_NONE },
	};
	gpio_irq_chip_set_chip(&chip.irq, &irq_chip);
	return gpiochip_add_data(&chip, NULL);
}
