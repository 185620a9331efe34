// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * DAC8552 on the 3.3 V rail, and the bare-chip circuit from its outputs to the chip's pins and the
 * ADS1256's. Each part is off its nominal value. Nothing takes time to settle; no power-down modes.
 */
#include "rig.h"

enum { A, B, FRAME_BYTES = 3 };
enum { LOAD_B = BIT(21), LOAD_A = BIT(20), BUFFER_B = BIT(18), UNMODELLED = 0xc30000 };

/* In parts per million. Nominally SR's divider gives 199360, and VSS's 83333. */
enum { SR_DIVIDER_PPM = 196600, VSS_DIVIDER_PPM = 84500, AMPLIFIER_OFFSET_UV = -3100 };
enum { BOW_UV = 2500, FLOOR_UV = 3000, HEADROOM_UV = 20000 };
static const struct {
	int zero_uv, gain_ppm;
} errors[] = { [A] = { 11000, -9000 }, [B] = { -7000, 6000 } };

enum { WORKING, UNPLUGGED, STUCK, PACK_ATTACHED };
static int dac_fault, rail_uv = 3210000;
static unsigned int dac_frames;
module_param(dac_frames, uint, 0444);

static u16 buffers[2], codes[2];
static u32 frame;
static unsigned int bytes;

static s64 output_uv(unsigned int channel)
{
	s64 code = codes[channel];
	s64 uv = code * rail_uv / 65536 * (1000000 + errors[channel].gain_ppm) / 1000000 +
		 errors[channel].zero_uv + BOW_UV * code * (65536 - code) / (32768 * 32768);

	return dac_fault == UNPLUGGED ? 0 : clamp_t(s64, uv, FLOOR_UV, rail_uv - HEADROOM_UV);
}

static void solve_circuit(void)
{
	int vss_uv = (s64)rail_uv * VSS_DIVIDER_PPM / 1000000 + AMPLIFIER_OFFSET_UV;
	unsigned long flags;

	local_irq_save(flags);
	ain_uv[0] = dac_fault == PACK_ATTACHED ? vss_uv : output_uv(A) * SR_DIVIDER_PPM / 1000000;
	ain_uv[1] = vss_uv;
	ain_uv[2] = dac_fault == PACK_ATTACHED ? vss_uv + 1250000 : output_uv(B);
	counter_set_pins(ain_uv[0] - vss_uv, ain_uv[2] - vss_uv);
	local_irq_restore(flags);
}

static int set_and_solve(const char *text, const struct kernel_param *parameter)
{
	int failure = param_set_int(text, parameter);

	solve_circuit();
	return failure;
}
module_param_call(dac_fault, set_and_solve, param_get_int, &dac_fault, 0644);
module_param_call(rail_uv, set_and_solve, param_get_int, &rail_uv, 0644);

static void reset(void)
{
	buffers[A] = buffers[B] = codes[A] = codes[B] = 0;
	solve_circuit();
}

static void frame_end(void)
{
	if (bytes && bytes != FRAME_BYTES)
		violation("dac8552: a frame of %u bytes", bytes);
	frame = bytes = 0;
}

static u8 exchange(u8 mosi, ktime_t first_clock, ktime_t last_clock)
{
	frame = frame << 8 | mosi;
	if (++bytes != FRAME_BYTES || dac_fault == STUCK || dac_fault == UNPLUGGED)
		return 0;
	if (frame & UNMODELLED)
		violation("dac8552: frame %06xh is unknown or not modelled", frame);
	buffers[frame & BUFFER_B ? B : A] = frame;
	if (frame & LOAD_A)
		codes[A] = buffers[A];
	if (frame & LOAD_B)
		codes[B] = buffers[B];
	dac_frames++;
	solve_circuit();
	return 0;
}

/* The limit is for a 3.3 V supply. */
const struct spi_part dac8552 = { "dac8552", reset, frame_end, exchange, BIT(1), 20000000 };
