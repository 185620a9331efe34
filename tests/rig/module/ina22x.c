// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * INA228 and INA226, each with the worst offset of its data sheet: ain_uv is the shunt, then VBUS.
 * Continuous shunt and bus modes only; no current, power, energy or ALERT pin.
 */
#include "rig.h"

enum { CONFIG };
enum { ADC_CONFIG_228 = 0x01, SHUNT_228 = 0x04, BUS_228, FLAGS_228 = 0x0b, SOVL_228, SUVL_228 };
enum { SHUNT_226 = 0x01, BUS_226, FLAGS_226 = 0x06 };
enum { LATCH_228 = BIT(15), OVER_228 = BIT(6), UNDER_228 = BIT(5), READY_228 = BIT(1) };
enum { NARROW_228 = BIT(4), READY_226 = BIT(3) };

/* The shunt in the first conversion of each average, if it is not 0. */
static int ina_peak_uv;
module_param(ina_peak_uv, int, 0644);

static const unsigned int averages[] = { 1, 4, 16, 64, 128, 256, 512, 1024 };
static int model; /* 228, 226, or 0 for none */
static u32 regs[256];
static u8 pointer;
static struct hrtimer timer;
static s64 shunt_sum;
static unsigned int conversions;

bool ina_fitted(void)
{
	return model;
}

static u64 conversion_ns(void)
{
	static const unsigned int us_228[] = { 50, 84, 150, 280, 540, 1052, 2074, 4120 };
	static const unsigned int us_226[] = { 140, 204, 332, 588, 1100, 2116, 4156, 8244 };
	u32 config = regs[model == 228 ? ADC_CONFIG_228 : CONFIG];

	/* The INA226's clock is as slow as its sheet allows. */
	if (model == 226)
		return 1100ULL * (us_226[config >> 6 & 7] + us_226[config >> 3 & 7]);
	return 1000ULL * (us_228[config >> 9 & 7] + us_228[config >> 6 & 7] +
			  (config & BIT(14) ? us_228[config >> 3 & 7] : 0));
}

static void convert_228(s64 uv)
{
	unsigned int count = averages[regs[ADC_CONFIG_228] & 7];
	s64 code = clamp((uv + 1) * (regs[CONFIG] & NARROW_228 ? 64 : 16) / 5, -524288LL, 524287LL);

	if (!(regs[FLAGS_228] & LATCH_228))
		regs[FLAGS_228] &= ~(OVER_228 | UNDER_228 | READY_228);
	if (code >> 4 > (s16)regs[SOVL_228])
		regs[FLAGS_228] |= OVER_228;
	if (code >> 4 < (s16)regs[SUVL_228])
		regs[FLAGS_228] |= UNDER_228;
	shunt_sum += code;
	if (++conversions < count)
		return;
	regs[SHUNT_228] = (u32)(shunt_sum / count) << 4 & 0xffffff;
	regs[BUS_228] = clamp(ain_uv[1] * 16LL / 3125, 0LL, 524287LL) << 4;
	if (regs[FLAGS_228] & LATCH_228)
		regs[FLAGS_228] |= READY_228;
	shunt_sum = conversions = 0;
}

static void convert_226(s64 uv)
{
	unsigned int count = averages[regs[CONFIG] >> 9 & 7];

	shunt_sum += clamp((uv + 10) * 2 / 5, -32768LL, 32767LL);
	if (++conversions < count)
		return;
	regs[SHUNT_226] = (u16)(shunt_sum / count);
	regs[BUS_226] = clamp(ain_uv[1] / 1250, 0, 32767);
	regs[FLAGS_226] |= READY_226;
	shunt_sum = conversions = 0;
}

static enum hrtimer_restart convert(struct hrtimer *t)
{
	s64 uv = ina_peak_uv && !conversions ? ina_peak_uv : ain_uv[0];

	(model == 228 ? convert_228 : convert_226)(uv);
	hrtimer_forward_now(t, conversion_ns());
	return HRTIMER_RESTART;
}

static void restart(void)
{
	shunt_sum = conversions = 0;
	regs[model == 228 ? FLAGS_228 : FLAGS_226] &= ~(model == 228 ? READY_228 : READY_226);
	hrtimer_start(&timer, conversion_ns(), HRTIMER_MODE_REL_HARD);
}

void ina_reset(void)
{
	if (!model)
		return;
	memset(regs, 0, sizeof(regs));
	if (model == 228) {
		regs[ADC_CONFIG_228] = 0xfb68;
		regs[0x02] = 0x1000;
		regs[FLAGS_228] = 0x0001;
		regs[SOVL_228] = 0x7fff;
		regs[SUVL_228] = 0x8000;
		regs[0x3e] = 0x5449;
		regs[0x3f] = 0x2281;
	} else {
		regs[CONFIG] = 0x4127;
		regs[0xfe] = 0x5449;
		regs[0xff] = 0x2260;
	}
	restart();
}

void ina_read(u8 *bytes, unsigned int length)
{
	unsigned int size = model == 228 && (pointer == SHUNT_228 || pointer == BUS_228) ? 3 : 2, i;

	if (length != size)
		violation("ina%d: register %02xh has %u bytes, not %u", model, pointer, size,
			  length);
	for (i = 0; i < length; i++)
		bytes[i] = i < size ? regs[pointer] >> 8 * (size - 1 - i) : 0xff;
	if (model == 228 && pointer == FLAGS_228)
		regs[FLAGS_228] &= ~(OVER_228 | UNDER_228 | READY_228);
	if (model == 226 && pointer == FLAGS_226)
		regs[FLAGS_226] &= ~READY_226;
}

static void write_228(u16 value)
{
	if (pointer == FLAGS_228)
		regs[pointer] = (value & 0xf000) | (regs[pointer] & 0x0fff);
	else if (pointer <= 0x03 || (pointer >= SOVL_228 && pointer <= 0x11))
		regs[pointer] = value;
	else
		violation("ina228: register %02xh cannot be written", pointer);
	if (pointer != ADC_CONFIG_228)
		return;
	if ((value & 0xb000) != 0xb000)
		violation("ina228: mode %xh is not modelled", value >> 12);
	restart();
}

static void write_226(u16 value)
{
	if (pointer == FLAGS_226)
		regs[pointer] = (value & 0xfc03) | (regs[pointer] & 0x001c);
	else if (pointer == CONFIG)
		regs[pointer] = (value & 0x0fff) | 0x4000;
	else if (pointer == 0x05 || pointer == 0x07)
		regs[pointer] = value;
	else
		violation("ina226: register %02xh cannot be written", pointer);
	if (pointer != CONFIG)
		return;
	if ((value & 7) != 7)
		violation("ina226: mode %u is not modelled", value & 7);
	restart();
}

void ina_write(const u8 *bytes, unsigned int length)
{
	if (length != 1 && length != 3) {
		violation("ina%d: a write of %u bytes", model, length);
		return;
	}
	pointer = bytes[0];
	if (length == 3 && pointer == CONFIG && bytes[1] & 0x80)
		ina_reset();
	else if (length == 3)
		(model == 228 ? write_228 : write_226)(bytes[1] << 8 | bytes[2]);
}

/* "ina": write 228, 226 or 0 to fit that part, freshly powered, or none. */
static int fit(const char *text, const struct kernel_param *unused)
{
	int wanted;

	if (kstrtoint(text, 10, &wanted) || (wanted && wanted != 228 && wanted != 226))
		return -EINVAL;
	if (!timer.function) {
		hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
		timer.function = convert;
	}
	hrtimer_cancel(&timer);
	model = wanted;
	ina_reset();
	return 0;
}
module_param_call(ina, fit, NULL, NULL, 0200);
