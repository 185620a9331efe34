// SPDX-License-Identifier: GPL-2.0 OR MIT
/* ADS131M02 at 8.192 MHz, with 24-bit words and one register a command. No FIFO or input CRC. */
#include "rig.h"

enum { ID, STATUS, MODE, CLOCK, GAIN, CFG = 6, CH0_CFG = 9, CH1_CFG = 14, REGISTER_COUNT = 64 };
enum { FRAME = 12, CHOP = BIT(8) };

static unsigned int corrupt_every, frames;
module_param(corrupt_every, uint, 0644);

static u16 regs[REGISTER_COUNT];
static struct hrtimer timer;
static s32 result[2];
static int reply; /* -1: STATUS */
static u8 in[FRAME], out[FRAME];
static unsigned int at;

static u64 period_ns(void)
{
	unsigned int osr = 128 << (regs[CLOCK] >> 2 & 7);
	unsigned int cycles = regs[CFG] & CHOP ? (2 << (regs[CFG] >> 9 & 15)) + 3 * osr : osr;

	return max(cycles, 2048U) * NSEC_PER_SEC / 4096000;
}

static s32 measure(unsigned int channel)
{
	s64 offset_uv = !(regs[CFG] & CHOP) ? 175 : channel ? 15 : 35;
	unsigned int input = regs[channel ? CH1_CFG : CH0_CFG] & 3;
	s64 uv = (input ? 0 : ain_uv[channel]) + offset_uv;
	unsigned int gain = 1 << (regs[GAIN] >> 4 * channel & 7);

	if (input >= 2)
		return input == 2 ? 1118481 : -1118481;
	return clamp(uv * gain * 8388608 / 1200000, -8388608LL, 8388607LL);
}

static enum hrtimer_restart convert(struct hrtimer *t)
{
	result[0] = measure(0);
	result[1] = measure(1);
	pins_pull(LINE_DRDY, false);
	pins_pull(LINE_DRDY, true);
	hrtimer_forward_now(t, period_ns());
	return HRTIMER_RESTART;
}

static void reset(void)
{
	static const u16 defaults[REGISTER_COUNT] = {
		[ID] = 0x2205,	[MODE] = 0x0510, [CLOCK] = 0x030e,
		[CFG] = 0x0600, [0x0c] = 0x8000, [0x11] = 0x8000,
	};

	if (!timer.function) {
		hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
		timer.function = convert;
	}
	memcpy(regs, defaults, sizeof(regs));
	reply = 0xff22;
	hrtimer_start(&timer, period_ns(), HRTIMER_MODE_REL_HARD);
}

static u16 status(void)
{
	return (regs[MODE] & 0x0f00) | (pins_level(LINE_DRDY) ? 0 : 3);
}

static void put_word(unsigned int index, u32 word)
{
	out[3 * index] = word >> 16, out[3 * index + 1] = word >> 8, out[3 * index + 2] = word;
}

static void start_frame(void)
{
	unsigned int bit;
	u16 crc = 0xffff;

	put_word(0, (reply < 0 ? status() : reply) << 8);
	put_word(1, result[0]);
	put_word(2, result[1]);
	for (bit = 0; bit < 72; bit++)
		crc = crc << 1 ^ ((crc >> 15 ^ out[bit / 8] >> (7 - bit % 8)) & 1 ? 0x1021 : 0);
	put_word(3, crc << 8);
	if (corrupt_every && ++frames % corrupt_every == 0)
		out[6] ^= 0x20;
	pins_pull(LINE_DRDY, false);
}

static u8 exchange(u8 mosi, ktime_t first_clock, ktime_t last_clock)
{
	if (at == 0)
		start_frame();
	if (at == FRAME)
		return 0;
	in[at] = mosi;
	return out[at++];
}

static void frame_end(void)
{
	u16 command = in[0] << 8 | in[1];
	unsigned int address = command >> 7 & 63, length = at;

	at = 0;
	if (length < 3)
		return;
	if (command == 0x0011 && length == FRAME) {
		reset();
	} else if ((command & 0xe07f) == 0xa000) {
		reply = address == STATUS ? status() : regs[address];
	} else if ((command & 0xe07f) == 0x6000) {
		if (address > STATUS && length >= 6)
			regs[address] = in[3] << 8 | in[4];
		reply = 0x4000 | address << 7;
	} else {
		if (command >> 13)
			violation("ads131m02: command %04xh is unknown or not modelled", command);
		reply = command ?: -1;
	}
}

const struct spi_part ads131m02 = { "ads131m02", reset, frame_end, exchange, BIT(1), 25000000 };
