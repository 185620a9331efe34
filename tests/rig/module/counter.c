// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Gauge logic behind the DQ chip's registers, if asked for: a bq2011 at 25 C with PFC and MODE
 * open, that counts what is on its pins. It shares no code with the emulation. No self-discharge or
 * LEDs.
 */
#include "rig.h"

enum { FLGS1 = 0x01, TMPGG, NACH, BATID, LMD, FLGS2, CPI = 0x09, FULCNT = 0x0b };
enum { NACL = 0x17, RST = 0x39 };
enum { CHGS = BIT(7), BRP = BIT(6), MCV = BIT(5), CI = BIT(4), VDQ = BIT(3), EDV = BIT(1) };
enum { PFC_HIGH_BYTE = 0x86, FAST_CHARGE_UV = 1364 };
/* One count, in microvolts x milliseconds x percent x counts a mVh. */
#define COUNT (1000LL * 3600000 * 100)
#define COUNTS_PER_MVH 5280

static bool counting, starts_full, rst_any_lmd;
static int chip_sr_uv, chip_sb_uv;
module_param(counting, bool, 0444);
module_param(starts_full, bool, 0644);
module_param(rst_any_lmd, bool, 0644);
module_param(chip_sr_uv, int, 0444);
module_param(chip_sb_uv, int, 0444);

static struct {
	unsigned int nac, dcr, cpi, fulls, action_counts, charging_ms, idle_ms, blind_ms, band;
	s64 charge, discharge;
	u8 lmd, flags;
	bool fast, removed, was_full;
} chip = { .lmd = PFC_HIGH_BYTE, .flags = BRP | CI };
static u8 batid;
static s64 lived_ms;

static void reset(void)
{
	chip = (typeof(chip)){ .lmd = PFC_HIGH_BYTE, .flags = BRP | CI };
	chip.nac = starts_full ? chip.lmd << 8 : 0;
}

static void validate_charge(void)
{
	chip.cpi = min(chip.cpi + 1, 255U);
	if (chip.cpi >= 64)
		chip.flags |= CI;
	chip.nac &= 0xff00;
	if ((chip.flags & (EDV | VDQ)) == (EDV | VDQ) && chip.dcr >= 256) {
		chip.lmd = chip.dcr >> 8;
		chip.cpi = 0;
		chip.flags &= ~CI;
	}
	if (chip.flags & EDV)
		chip.nac = 0;
	chip.flags &= ~(EDV | VDQ);
}

static void count_up(void)
{
	if (chip.nac < chip.lmd << 8)
		chip.nac++;
	if (++chip.action_counts == 257)
		validate_charge();
	if (chip.nac == chip.lmd << 8) {
		chip.fulls += !chip.was_full;
		chip.was_full = true;
		chip.dcr = 0;
		chip.flags &= ~BRP;
	}
}

static void count_down(void)
{
	if (chip.nac == chip.lmd << 8) {
		chip.flags |= VDQ;
		chip.dcr = 0;
	}
	chip.nac -= chip.nac > 0;
	chip.dcr += chip.dcr < 0xffff;
	chip.was_full = false;
}

static void count_for_1_ms(s64 uv)
{
	static const int percent[] = { 100, 105, 115, 125, 125 };

	chip.band = (uv >= 50000) + (uv >= 100000) + (uv >= 150000) + (uv >= 253000);
	chip.flags &= ~CHGS;
	chip.fast = false;
	if (uv < -400) {
		chip.flags |= CHGS;
		chip.idle_ms = 0;
		chip.fast = chip.charging_ms++ < 1000 || -uv >= FAST_CHARGE_UV;
		chip.charge += -uv * (chip.fast ? 95 : 80) * COUNTS_PER_MVH;
	} else if (uv > 500 || ++chip.idle_ms > 2000) {
		chip.action_counts = chip.charging_ms = 0;
	}
	if (uv > 500)
		chip.discharge += uv * percent[chip.band] * COUNTS_PER_MVH;
	for (; chip.charge >= COUNT; chip.charge -= COUNT)
		count_up();
	for (; chip.discharge >= COUNT; chip.discharge -= COUNT)
		count_down();
}

static void watch_for_1_ms(int uv)
{
	if (chip.removed && uv >= 250000)
		reset();
	chip.removed |= uv < 100000;
	chip.flags = (chip.flags & ~MCV) | (uv > 2000000 ? MCV : 0);
	chip.blind_ms = chip.band ? 1000 : chip.blind_ms - (chip.blind_ms > 0);
	if (uv < 900000 && !chip.blind_ms && !(chip.flags & EDV))
		chip.flags = (chip.flags | EDV) & ~BRP;
}

static void catch_up(void)
{
	s64 now_ms = ktime_to_ms(ktime_get());

	for (lived_ms = lived_ms ?: now_ms; counting && lived_ms < now_ms; lived_ms++) {
		count_for_1_ms(chip_sr_uv);
		watch_for_1_ms(chip_sb_uv);
	}
}

void counter_set_pins(int sr_uv, int sb_uv)
{
	catch_up();
	chip_sr_uv = sr_uv;
	chip_sb_uv = sb_uv;
}

void counter_before_read(u8 *regs)
{
	if (!counting)
		return;
	catch_up();
	memset(regs, 0, 128);
	regs[FLGS1] = chip.flags;
	regs[TMPGG] = 0x60 | (chip.lmd ? min(15U, chip.nac / 16 / chip.lmd) : 0);
	regs[NACH] = chip.nac >> 8;
	regs[NACL] = chip.nac;
	regs[BATID] = batid;
	regs[LMD] = chip.lmd;
	regs[FLGS2] = chip.fast << 7 | chip.band << 4 | (chip.band > 0);
	regs[CPI] = chip.cpi;
	regs[FULCNT] = chip.fulls / 16;
}

void counter_write(u8 address, u8 value)
{
	catch_up();
	if (address == NACH) {
		chip.nac = value << 8 | (chip.nac & 0xff);
		chip.flags &= ~VDQ;
	} else if (address == LMD) {
		chip.lmd = value;
	} else if (address == BATID) {
		batid = value;
	} else if (address == RST && value == 0x80 && (!chip.lmd || rst_any_lmd)) {
		reset();
	}
}
