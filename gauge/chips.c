/* One table a chip. The figures are the data sheets'; docs/emulation.md gives the readings. */
#include "gauge/rules.h"

#define Z (1 << BQ_LEVEL_Z)
#define L (1 << BQ_LEVEL_L)
#define H (1 << BQ_LEVEL_H)
#define LED (1 << BQ_LEVEL_LED)
#define ANY 0

/* The tables are laid out by hand, to be read against the data sheets. */
/* clang-format off */

#define TABLE(rows) {rows, BQ_LENGTH(rows)}
/* A factor, from hundredths. */
#define F(pct) ((pct) * FACTOR_ONE / 100)
/* Factors by temperature step. */
#define STEPS(below_minus_10, from_minus_10, from_0, from_10, from_30, from_40) { \
    F(below_minus_10), F(below_minus_10), F(below_minus_10), F(from_minus_10), F(from_0), \
    F(from_10), F(from_10), F(from_30), F(from_40), F(from_40), F(from_40), F(from_40), F(from_40)}

/* ---- Fields ---- */

#define CHGS {"CHGS", NULL, "Charge is flowing faster than the dead band allows for.", FLGS1_CHGS}
#define BRP {"BRP", NULL, \
    "The gauge was reset, and has not seen the pack full or empty since.", FLGS1_BRP}
#define CI {"CI", NULL, \
    "LMD is in doubt: it has not been learned since a reset, or for 64 charges.", FLGS1_CI}
#define VDQ {"VDQ", NULL, "This discharge began at full and may still teach LMD.", FLGS1_VDQ}
#define EDV1 {"EDV1", "EDV", \
    "SB fell below the first empty threshold; it stays set until a valid charge.", FLGS1_EDV}
#define EDVF {"EDVF", NULL, \
    "SB fell below the final empty threshold; the LEDs are dark until a valid charge.", FLGS1_EDVF}
#define CR {"CR", NULL, "The charge counts as fast, not trickle: 2 counts a second or more.", \
    FLGS2_CR}
#define DR(help) {"DR", NULL, help, FLGS2_DR}
#define OVLD(help) {"OVLD", NULL, help, FLGS2_OVLD}

static const struct bq_field bq2011_flags1[] = {
    CHGS, BRP, {"MCV", NULL, "SB is above 2.0 V, too high for one cell.", FLGS1_MCV}, CI, VDQ,
    {"EDV", "EDV1", "SB fell below 0.9 V, so the pack is empty; it stays set until a valid charge.",
     FLGS1_EDV},
};
static const struct bq_field bq2010_flags1[] = {
    CHGS, BRP, {"BRM", NULL, "No battery seems to be there: SB is below 0.1 V or above 2.25 V.",
                FLGS1_MCV}, CI, VDQ, EDV1, EDVF,
};
static const struct bq_field bq2050_flags1[] = {CHGS, BRP, CI, VDQ, EDV1, EDVF};

static const struct bq_field bq2011_flags2[] = {
    CR, DR("The discharge band: 1 from 50 mV, 2 from 100 mV, 3 from 150 mV and 4 from 253 mV."),
    OVLD("The discharge is 50 mV or more, so a low SB is not taken as empty."),
};
static const struct bq_field bq2011j_flags2[] = {
    CR, DR("The discharge band: 1 from 22.9 mV, 2 from 45.7 mV and 3 from 69.6 mV."),
    OVLD("The discharge is 22.9 mV or more, so a low SB is not taken as empty."),
};
static const struct bq_field bq2010_flags2[] = {
    CR, DR("The discharge band: 1 from 150 mV."),
    OVLD("The discharge passed 250 mV in the last half second, so a low SB is not taken as empty."),
};
static const struct bq_field bq2050_flags2[] = {
    DR("The discharge band: 1 from 0.5 C and 2 from 2 C."),
    OVLD("The discharge reached 2 C in the last half second, so a low SB is not taken as empty."),
};

static const struct bq_field tmpgg_fields[] = {
    {"TMP", NULL, "The temperature in steps of 10 C: 4 starts at 0 C, and 6 at 20 C.", TMPGG_TMP},
    {"GG", NULL, "The usable charge in sixteenths of full, up to 15.", TMPGG_GG},
};
static const struct bq_field octl_fields[] = {
    {"OC", NULL, "The levels for SEG5 down to SEG1; a 0 lights the LED.", 0x7C},
    {"OCE", NULL, "The LEDs follow OC instead of the charge.", OCTL_OCE},
};

/* ---- Registers ---- */

#define READ .readable = true
#define WRITE .writable = true
#define BOTH .readable = true, .writable = true
#define FIELDS(list) .fields = (list), .field_count = BQ_LENGTH(list)
#define REGISTER(symbol, at, used, text, ...) \
    {.name = #symbol, .id = BQ_##symbol, .address = (at), .used_mask = (used), .help = (text), \
     __VA_ARGS__}

#define FIRST_SIX(flags1, used1, flags2, used2, tmpgg_alias) \
    REGISTER(FLGS1, 0x01, used1, "Flags for the state of the pack.", READ, FIELDS(flags1)), \
    REGISTER(TMPGG, 0x02, 0xFF, "The temperature step, and the charge in sixteenths.", READ, \
             FIELDS(tmpgg_fields), .alias = (tmpgg_alias)), \
    REGISTER(NACH, 0x03, 0xFF, "The high byte of NAC, the count of charge in the pack.", BOTH), \
    REGISTER(BATID, 0x04, 0xFF, "A byte for the pack maker's own use; a reset keeps it.", BOTH), \
    REGISTER(LMD, 0x05, 0xFF, "The learned capacity, in units of 256 counts.", BOTH), \
    REGISTER(FLGS2, 0x06, used2, "Flags for the size of the current.", READ, FIELDS(flags2))
#define PPD_AND_PPU \
    REGISTER(PPD, 0x07, 0x3F, "The PROG pins that are pulled low, with PROG1 in bit 0.", READ), \
    REGISTER(PPU, 0x08, 0x3F, "The PROG pins that are pulled high, with PROG1 in bit 0.", READ)
#define CPI REGISTER(CPI, 0x09, 0xFF, "Valid charges since LMD was last learned, up to 255.", READ)
#define OCTL_AND_FULCNT \
    REGISTER(OCTL, 0x0A, 0xFD, "Takes over the LEDs for a test. Always write bit 7 as 1.", WRITE, \
             FIELDS(octl_fields)), \
    REGISTER(FULCNT, 0x0B, 0xFF, "How often the pack has been filled, divided by 16.", READ)
#define NACL REGISTER(NACL, 0x17, 0xFF, "The low byte of NAC.", READ)
#define RST(help) REGISTER(RST, 0x39, RST_RESET, help, WRITE)
#define RST_AFTER_LMD RST("Writing 80h resets the gauge, but only while LMD is 0.")

static const struct bq_register bq2011_registers[] = {
    FIRST_SIX(bq2011_flags1, 0xFA, bq2011_flags2, 0xF1, NULL),
    CPI, OCTL_AND_FULCNT, NACL, RST_AFTER_LMD,
};
static const struct bq_register bq2011j_registers[] = {
    FIRST_SIX(bq2011_flags1, 0xFA, bq2011j_flags2, 0xF1, NULL),
    CPI, OCTL_AND_FULCNT, NACL, RST_AFTER_LMD,
};
static const struct bq_register bq2010_registers[] = {
    FIRST_SIX(bq2010_flags1, 0xFB, bq2010_flags2, 0xF1, NULL),
    PPD_AND_PPU, CPI,
    REGISTER(DMF, 0x0A, 0xFF,
             "Sets the dead band: discharge counts past 45 mV / DMF, and charge past 1.25 times that.",
             BOTH),
    NACL, RST("Writing 80h resets the gauge."),
};
static const struct bq_register bq2050_registers[] = {
    FIRST_SIX(bq2050_flags1, 0xDB, bq2050_flags2, 0x71, "TMP"),
    PPD_AND_PPU, CPI,
    REGISTER(VSB, 0x0B, 0xFF, "The voltage at SB, in steps of 9.375 mV.", READ, .alias = "VS"),
    REGISTER(VTS, 0x0C, 0xFF, "The EDV1 threshold, in steps of 9.375 mV; EDVF is 50 mV lower.",
             BOTH),
    REGISTER(CACH, 0x0D, 0xFF,
             "The high byte of CAC, the part of NAC that is usable at this rate and temperature.",
             READ),
    REGISTER(CACL, 0x0E, 0xFF, "The low byte of CAC.", READ),
    REGISTER(SAEH, 0x0F, 0xFF,
             "The high byte of SAE, the energy left: CAC weighted by the voltage to come.", READ),
    REGISTER(SAEL, 0x10, 0xFF, "The low byte of SAE.", READ),
    NACL, RST_AFTER_LMD,
};

static const struct bq_word words[] = {
    {"NAC", BQ_NACH, BQ_NACL}, {"CAC", BQ_CACH, BQ_CACL}, {"SAE", BQ_SAEH, BQ_SAEL},
};

#define PINS(list) .pins = (list), .pin_count = BQ_LENGTH(list)
#define REGISTERS(list) .registers = (list), .register_count = BQ_LENGTH(list)
#define RESET_AFTER_LMD .reset_write_count = 2, .reset_writes = {{0x05, 0}, {0x39, RST_RESET}}

/* ---- bq2011 ---- */

#define TIMED_DISP {"DISP", \
    "H keeps the LEDs off, Z shows them while current flows, and going L shows them for 4 s.", \
    H | Z | L}

static const struct bq_pin bq2011_pins[] = {
    {"PFC", "Chooses the capacity after a reset, together with MODE.", H | Z | L},
    {"MODE", "Z shows charge against LMD; wired to the LEDs, it shows charge against PFC.", Z | LED},
    {"SEG5", "L makes a reset leave the gauge full instead of empty.", H | Z | L},
    TIMED_DISP,
};
static const struct bq_strap_row bq2011_capacities[] = {
    {{H, Z},   {.pfc = 27648, .counts_per_mvh = 2640}},
    {{Z, Z},   {.pfc = 34304, .counts_per_mvh = 5280}},
    {{L, Z},   {.pfc = 44800, .counts_per_mvh = 5280}},
    {{H, LED}, {.pfc = 42240, .counts_per_mvh = 5280, .absolute = true}},
    {{Z, LED}, {.pfc = 31744, .counts_per_mvh = 5280, .absolute = true}},
    {{L, LED}, {.pfc = 23808, .counts_per_mvh = 5280, .absolute = true}},
};
static const struct bq_strap_row bq2011_options[] = {
    {{ANY, ANY, H | Z}, {.self_discharge_days = 80}},
    {{ANY, ANY, L},     {.self_discharge_days = 80, .full_on_reset = true}},
};
static const struct bq_rules bq2011_rules = {
    .straps = {TABLE(bq2011_capacities), TABLE(bq2011_options)},
    .charge_uv = 400, .discharge_uv = 500, .reset_dmf = 1,
    .trickle_factor = STEPS(80, 80, 80, 80, 80, 75),
    .fast_factor = STEPS(95, 95, 95, 95, 95, 90), .has_cr = true,
    .bands = {{50000, {30000, 25000}}, {100000, {30000, 25000}}, {150000, {30000, 25000}},
              {253000, {33000, 22000}}},
    .band_count = 4, .top_dr = 4, .overload_level = 1,
    .discharge_factor = {F(100), F(105), F(115), F(125), F(125)}, .cold_discharge = true,
    .blind_us = 1000000,
    .edv_uv = 900000, .edv_spread = {30000, 30000},
    .mcv_uv = 2000000, .mcv_spread = {50000, 50000}, .detects_removal = true,
    .edv_clears_brp = true, .reset_needs_lmd_0 = true,
    .cold_hysteresis_mc = 4000,
    .show_charge_uv = 1001, .show_discharge_uv = 2001, .blinks_when_low = true,
};
static const struct bq_chip bq2011 = {
    .name = "bq2011", .help = "A gauge for NiCd and NiMH packs under heavy loads.",
    PINS(bq2011_pins), REGISTERS(bq2011_registers), .words = words, .word_count = 1,
    .rules = &bq2011_rules, .led_count = 5, .discharge_sign = 1, .sb_divisor = 1, RESET_AFTER_LMD,
};

/* ---- bq2011J ---- */

static const struct bq_pin bq2011j_pins[] = {
    {"SPFC", "Chooses one of three capacities, from the set that PROG1 to PROG3 choose.", H | Z | L},
    {"PROG1", "L takes the second set of capacities, with charge shown against PFC.", H | Z | L},
    {"PROG2", "L takes the first set of capacities, with charge shown against LMD.", H | Z | L},
    {"PROG3", "L takes the second set of capacities, with charge shown against LMD.", H | Z | L},
    {"PROG4", "L makes a reset leave the gauge full, and turns self-discharge off.", H | Z | L},
    TIMED_DISP,
};
static const struct bq_strap_row bq2011j_capacities[] = {
    {{H, H | Z, H | Z, H | Z}, {.pfc = 40192, .absolute = true}},
    {{Z, H | Z, H | Z, H | Z}, {.pfc = 32256, .absolute = true}},
    {{L, H | Z, H | Z, H | Z}, {.pfc = 28928, .absolute = true}},
    {{H, L,     H | Z, H | Z}, {.pfc = 25856, .absolute = true}},
    {{Z, L,     H | Z, H | Z}, {.pfc = 35840, .absolute = true}},
    {{L, L,     H | Z, H | Z}, {.pfc = 23296, .absolute = true}},
    {{H, H | Z, L,     H | Z}, {.pfc = 40192}},
    {{Z, H | Z, L,     H | Z}, {.pfc = 32256}},
    {{L, H | Z, L,     H | Z}, {.pfc = 28928}},
    {{H, H | Z, H | Z, L},     {.pfc = 25856}},
    {{Z, H | Z, H | Z, L},     {.pfc = 35840}},
    {{L, H | Z, H | Z, L},     {.pfc = 23296}},
};
static const struct bq_strap_row bq2011j_options[] = {
    {{ANY, ANY, ANY, ANY, H | Z}, {.counts_per_mvh = 10560, .self_discharge_days = 80}},
    {{ANY, ANY, ANY, ANY, L},     {.counts_per_mvh = 10560, .full_on_reset = true}},
};
static const struct bq_rules bq2011j_rules = {
    .straps = {TABLE(bq2011j_capacities), TABLE(bq2011j_options)},
    .charge_uv = 400, .discharge_uv = 500, .reset_dmf = 1,
    .trickle_factor = STEPS(80, 80, 80, 80, 75, 65),
    .fast_factor = STEPS(95, 95, 95, 95, 90, 80), .has_cr = true,
    .bands = {{.start = 22857}, {.start = 45714}, {.start = 69565}},
    .band_count = 3, .top_dr = 3, .overload_level = 1,
    .discharge_factor = {F(100), F(105), F(115), F(125)}, .cold_discharge = true,
    .blind_us = 1000000,
    .edv_uv = 900000, .edv_spread = {30000, 30000},
    .mcv_uv = 2000000, .mcv_spread = {50000, 50000}, .detects_removal = true,
    .edv_clears_brp = true, .reset_needs_lmd_0 = true,
    .cold_hysteresis_mc = 4000,
    .show_charge_uv = 1001, .show_discharge_uv = 2001, .blinks_when_low = true,
};
static const struct bq_chip bq2011j = {
    .name = "bq2011j", .help = "A bq2011 for smaller sense resistors, with more straps.",
    PINS(bq2011j_pins), REGISTERS(bq2011j_registers), .words = words, .word_count = 1,
    .rules = &bq2011j_rules, .led_count = 5, .discharge_sign = 1, .sb_divisor = 1, RESET_AFTER_LMD,
};

/* ---- bq2010 ---- */

#define PROG1_TO_4 \
    {"PROG1", "The coarse choice of the full count after a reset; H is the largest.", H | Z | L}, \
    {"PROG2", "The fine choice of the full count after a reset; H is the largest.", H | Z | L}, \
    {"PROG3", "Chooses the counts per mVh: H halves them and L doubles them.", H | Z | L}, \
    {"PROG4", "L divides the counts per mVh by 8, for a larger pack or sense resistor.", Z | L}

static const struct bq_strap_row prog_capacities[] = {
    {{H, H}, {.pfc = 49152}}, {{H, Z}, {.pfc = 45056}}, {{H, L}, {.pfc = 40960}},
    {{Z, H}, {.pfc = 36864}}, {{Z, Z}, {.pfc = 33792}}, {{Z, L}, {.pfc = 30720}},
    {{L, H}, {.pfc = 27648}}, {{L, Z}, {.pfc = 25600}}, {{L, L}, {.pfc = 22528}},
};
static const struct bq_strap_row prog_scales[] = {
    {{ANY, ANY, H, L}, {.counts_per_mvh = 80}},
    {{ANY, ANY, Z, L}, {.counts_per_mvh = 160}},
    {{ANY, ANY, L, L}, {.counts_per_mvh = 320}},
    {{ANY, ANY, H, Z}, {.counts_per_mvh = 640}},
    {{ANY, ANY, Z, Z}, {.counts_per_mvh = 1280}},
    {{ANY, ANY, L, Z}, {.counts_per_mvh = 2560}},
};

static const struct bq_pin bq2010_pins[] = {
    PROG1_TO_4,
    {"PROG5", "Self-discharge a day: none for H, 1/64 for Z and 1/47 for L.", H | Z | L},
    {"PROG6", "L shows charge against LMD, not PFC; H makes a reset leave the gauge full.",
     H | Z | L},
    {"DISP", "H keeps the LEDs off, Z shows them from 4 mV either way, and L keeps them on.",
     H | Z | L},
};
static const struct bq_strap_row bq2010_self_discharge[] = {
    {{ANY, ANY, ANY, ANY, H}, {.self_discharge_days = 0}},
    {{ANY, ANY, ANY, ANY, Z}, {.self_discharge_days = 64}},
    {{ANY, ANY, ANY, ANY, L}, {.self_discharge_days = 47}},
};
static const struct bq_strap_row bq2010_display[] = {
    {{ANY, ANY, ANY, ANY, ANY, H}, {.absolute = true, .full_on_reset = true}},
    {{ANY, ANY, ANY, ANY, ANY, Z}, {.absolute = true}},
    {{ANY, ANY, ANY, ANY, ANY, L}, {.absolute = false}},
};
static const struct bq_rules bq2010_rules = {
    .straps = {TABLE(prog_capacities), TABLE(prog_scales), TABLE(bq2010_self_discharge),
               TABLE(bq2010_display)},
    .charge_uv = 56250, .discharge_uv = 45000, .reset_dmf = 0x96,
    .trickle_factor = STEPS(80, 80, 80, 80, 75, 65),
    .fast_factor = STEPS(95, 95, 95, 95, 90, 80), .has_cr = true,
    /* The overload threshold has no limits of its own, so it takes those of the band. */
    .bands = {{150000, {30000, 30000}}, {250001, {30000, 30000}}},
    .band_count = 2, .top_dr = 1, .overload_level = 2,
    .discharge_factor = {F(100), F(105), F(105)}, .cold_discharge = true,
    .blind_us = 500000, .overload_held = true,
    .edv_uv = 1050000, .edvf_gap_uv = 100000, .edv_spread = {20000, 20000},
    .mcv_uv = 2250000, .mcv_spread = {50000, 50000},
    .detects_removal = true, .mcv_is_removal = true,
    .top_up_counts_once = true,
    .nac_within_lmd = true, .cold_hysteresis_mc = 10000,
    .show_charge_uv = 4000, .show_discharge_uv = 4000, .disp_low_stays_on = true,
};
static const struct bq_chip bq2010 = {
    .name = "bq2010", .help = "A gauge for NiCd and NiMH packs under light loads.",
    PINS(bq2010_pins), REGISTERS(bq2010_registers), .words = words, .word_count = 1,
    .rules = &bq2010_rules, .led_count = 6, .discharge_sign = -1, .sb_divisor = 1,
    .has_empty_pin = true, .reset_write_count = 1, .reset_writes = {{0x39, RST_RESET}},
};

/* ---- bq2050 ---- */

static const struct bq_pin bq2050_pins[] = {
    PROG1_TO_4,
    {"PROG5", "L is for a graphite anode and Z for coke; H is coke with no self-discharge.",
     H | Z | L},
    {"PROG6", "H makes a reset leave the gauge full instead of empty.", H | Z | L},
    {"DISP", "H keeps the LEDs off, Z shows them during a charge, and L keeps them on.", H | Z | L},
};
static const struct bq_strap_row bq2050_cells[] = {
    {{ANY, ANY, ANY, ANY, H}, {.self_discharge_days = 0}},
    {{ANY, ANY, ANY, ANY, Z}, {.self_discharge_days = 512}},
    {{ANY, ANY, ANY, ANY, L}, {.self_discharge_days = 512, .graphite = true}},
};
static const struct bq_strap_row bq2050_options[] = {
    {{ANY, ANY, ANY, ANY, ANY, H},     {.full_on_reset = true}},
    {{ANY, ANY, ANY, ANY, ANY, Z | L}, {.full_on_reset = false}},
};
static const struct bq_anode coke = {F(115), STEPS(800, 200, 125, 100, 100, 100)};
static const struct bq_anode graphite = {F(105), STEPS(250, 135, 110, 100, 100, 100)};
static const struct bq_rules bq2050_rules = {
    .straps = {TABLE(prog_capacities), TABLE(prog_scales), TABLE(bq2050_cells),
               TABLE(bq2050_options)},
    .charge_uv = 210, .discharge_uv = 200, .reset_dmf = 1,
    .trickle_factor = STEPS(95, 95, 95, 100, 100, 100),
    .fast_factor = STEPS(95, 95, 95, 100, 100, 100),
    .bands = {{.start = 500}, {.start = 2000}}, .bands_follow_lmd = true,
    .band_count = 2, .top_dr = 2, .overload_level = 2,
    .discharge_factor = {F(100), F(100), F(100)},
    .blind_us = 500000, .overload_held = true,
    /* 1.50 to 1.55 V and 1.45 to 1.49 V, round the 1.51875 V and 1.46875 V that A2h sets. */
    .reset_vts = 0xA2, .edvf_gap_uv = 50000, .edv_spread = {18750, 31250},
    .top_up_counts_once = true, .reset_needs_lmd_0 = true, .nacl_clearing_open = true,
    .nac_within_lmd = true,
    .coke = &coke, .graphite = &graphite,
    .show_discharge_uv = INT32_MAX, .disp_low_stays_on = true,
};
static const struct bq_chip bq2050 = {
    .name = "bq2050", .help = "A gauge for Li-ion packs, which also reports voltage and energy.",
    PINS(bq2050_pins), REGISTERS(bq2050_registers), .words = words, .word_count = 3,
    .rules = &bq2050_rules, .led_count = 5, .discharge_sign = -1, .sb_divisor = 2, .lithium = true,
    RESET_AFTER_LMD,
};

/* clang-format on */

const struct bq_chip *bq_chip_at(size_t index)
{
    /* Saved states hold this index, so new chips go at the end. */
    static const struct bq_chip *const chips[] = {&bq2011, &bq2011j, &bq2010, &bq2050, NULL};

    return index < BQ_LENGTH(chips) ? chips[index] : NULL;
}
