// SPDX-License-Identifier: GPL-2.0 OR MIT
/* ADS1256 at 7.68 MHz on a 2.5 V reference, AINCOM grounded. No RDATAC. */
#include "rig.h"

enum { STATUS, MUX, ADCON, DRATE, REGISTER_COUNT = 11 };
enum { T6_NS = 6510, T11_SYNC_NS = 3130 };

static const struct rate {
	u8 code;
	u32 period_us, settling_us;
} rates[] = {
	{ 0x03, 400000, 400180 }, { 0x13, 200000, 200180 }, { 0x23, 100000, 100180 },
	{ 0x33, 66667, 66840 },	  { 0x43, 40000, 40180 },   { 0x53, 33333, 33510 },
	{ 0x63, 20000, 20180 },	  { 0x72, 16667, 16840 },   { 0x82, 10000, 10180 },
	{ 0x92, 2000, 2180 },	  { 0xa1, 1000, 1180 },	    { 0xb0, 500, 680 },
	{ 0xc0, 267, 440 },	  { 0xd0, 133, 310 },	    { 0xe0, 67, 250 },
	{ 0xf0, 33, 210 },
};

/* Bit n: pin n hangs on a divider, which only the buffer leaves unloaded. */
static unsigned int weak_pins, noise_uv;
module_param(weak_pins, uint, 0644);
module_param(noise_uv, uint, 0644);

static u8 regs[REGISTER_COUNT];
static struct hrtimer timer;
static s32 result;
static bool settled;
static enum { COMMAND, COUNT, WRITING, READING } phase;
static u8 command, out[16];
static unsigned int at, left;
static ktime_t not_before;

static const struct rate *rate(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rates) - 1 && rates[i].code != regs[DRATE]; i++)
		;
	return &rates[i];
}

static s64 pin_uv(unsigned int pin)
{
	bool buffered = regs[STATUS] & 2;

	if (!buffered && weak_pins & BIT(pin))
		violation("ads1256: pin %u is on a divider, and the buffer is off", pin);
	return pin > 7 ? 0
		       : clamp(ain_uv[pin], buffered ? 0 : -100000, buffered ? 3000000 : 5100000);
}

static int noise(void)
{
	static u32 seed;

	seed = seed * 1664525 + 1013904223;
	return (int)((seed >> 8) % (2 * noise_uv + 1)) - (int)noise_uv;
}

static enum hrtimer_restart convert(struct hrtimer *t)
{
	s64 uv = pin_uv(regs[MUX] >> 4) - pin_uv(regs[MUX] & 15) + noise();
	s32 code = clamp(uv * (1 << min(regs[ADCON] & 7, 6)) * 8388607 / 5000000, -8388608LL,
			 8388607LL);

	result = settled ? code : (result + code) / 2;
	settled = true;
	pins_pull(LINE_DRDY, false);
	pins_pull(LINE_DRDY, true);
	/* Rates above 2000 SPS are slowed down, to spare the guest. */
	hrtimer_forward_now(t, max(rate()->period_us, 500U) * NSEC_PER_USEC);
	return HRTIMER_RESTART;
}

static void stop_converting(void)
{
	hrtimer_try_to_cancel(&timer);
	pins_pull(LINE_DRDY, false);
}

static void restart_in(u32 us)
{
	stop_converting();
	settled = true;
	hrtimer_start(&timer, us * NSEC_PER_USEC, HRTIMER_MODE_REL_HARD);
}

static void frame_end(void)
{
	phase = COMMAND;
}

static void reset(void)
{
	static const u8 defaults[REGISTER_COUNT] = { 0x30, 0x01, 0x20, 0xf0, 0xe0 };

	if (!timer.function) {
		hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
		timer.function = convert;
	}
	memcpy(regs, defaults, sizeof(regs));
	frame_end();
	restart_in(800);
}

static void start_output(unsigned int length, ktime_t last_clock)
{
	phase = READING;
	at = 0;
	left = length;
	not_before = last_clock + T6_NS;
}

static void take_command(ktime_t last_clock)
{
	switch (command) {
	case 0x00:
	case 0xff: /* WAKEUP */
		if (!hrtimer_active(&timer))
			restart_in(rate()->settling_us);
		break;
	case 0x01: /* RDATA */
		out[0] = result >> 16, out[1] = result >> 8, out[2] = result;
		start_output(3, last_clock);
		pins_pull(LINE_DRDY, false);
		break;
	case 0x0f: /* SDATAC */
		break;
	case 0x10 ... 0x1a:
	case 0x50 ... 0x5a: /* RREG, WREG */
		phase = COUNT;
		break;
	case 0xf0 ... 0xf4: /* calibrations */
		restart_in(3 * rate()->settling_us);
		break;
	case 0xfc:
	case 0xfd: /* SYNC, STANDBY */
		stop_converting();
		not_before = last_clock + T11_SYNC_NS;
		break;
	case 0xfe:
		reset();
		break;
	default:
		violation("ads1256: command %02xh is unknown or not modelled", command);
	}
}

static void write_register(unsigned int address, u8 value)
{
	if (address >= REGISTER_COUNT)
		return;
	settled &= regs[address] == value;
	regs[address] = address == STATUS ? 0x30 | (value & 0x0e) : value;
	if (address == DRATE && rate()->code != value)
		violation("ads1256: %02xh is not a data rate", value);
}

static u8 exchange(u8 mosi, ktime_t first_clock, ktime_t last_clock)
{
	unsigned int i;

	if (first_clock < not_before)
		violation("ads1256: clocked too soon after command %02xh", command);
	switch (phase) {
	case COMMAND:
		command = mosi;
		take_command(last_clock);
		break;
	case COUNT:
		phase = WRITING;
		at = command & 15;
		left = (mosi & 15) + 1;
		if (command & 0x40)
			break;
		regs[STATUS] = (regs[STATUS] & ~1) | pins_level(LINE_DRDY);
		for (i = 0; i < left; i++)
			out[i] = at + i < REGISTER_COUNT ? regs[at + i] : 0;
		start_output(left, last_clock);
		break;
	case WRITING:
		write_register(at++, mosi);
		phase = --left ? WRITING : COMMAND;
		break;
	case READING:
		phase = --left ? READING : COMMAND;
		return out[at++];
	}
	return 0;
}

const struct spi_part ads1256 = { "ads1256", reset, frame_end, exchange, BIT(1), 1920000 };
