/* The open points. choices.h says what each choice comes to; docs/emulation.md, why it is open. */
#include "gauge/state.h"

/* A point is open on the chips that pass its test. */
static bool any(const struct bq_chip *chip)
{
    (void)chip;
    return true;
}

static bool has_cr(const struct bq_chip *chip)
{
    return chip->rules->has_cr;
}

static bool has_cac(const struct bq_chip *chip)
{
    return chip->rules->coke;
}

static bool has_octl(const struct bq_chip *chip)
{
    return bq_chip_register(chip, BQ_OCTL);
}

static bool has_edv1(const struct bq_chip *chip)
{
    return chip->rules->edvf_gap_uv;
}

static bool discharges_negative(const struct bq_chip *chip)
{
    return chip->discharge_sign < 0;
}

static bool guards_reset(const struct bq_chip *chip)
{
    return chip->rules->reset_needs_lmd_0;
}

static bool detects_removal(const struct bq_chip *chip)
{
    return chip->rules->detects_removal;
}

static bool has_brm(const struct bq_chip *chip)
{
    return chip->rules->mcv_is_removal;
}

static bool lacks_brm(const struct bq_chip *chip)
{
    return !has_brm(chip);
}

static bool may_keep_nacl(const struct bq_chip *chip)
{
    return chip->rules->nacl_clearing_open;
}

struct row {
    struct bq_point point;
    bool (*is_open)(const struct bq_chip *chip);
    bool (*has_last_choice)(const struct bq_chip *chip); /* NULL: every chip */
};

/* clang-format off */
static const struct row rows[BQ_POINT_COUNT] = {
    [BQ_POINT_CHARGE_PAUSE] = {{"charge_pause", "How long a charge may pause and still be the same charge.", {
        {"2s", "Up to 2 s, as when a charger stops to measure."},
        {"none", "No longer than the input filter hides, 0.1 s."},
        {"unlimited", "Any time: only a discharge ends it."}}}, any, NULL},
    [BQ_POINT_SHORT_DISCHARGE] = {{"short_discharge", "What a reflex charger's brief discharge does to a charge.", {
        {"ignored", "Under 0.1 s of discharge is counted, but the charge goes on."},
        {"ends_charge", "Any discharge ends the charge."}}}, any, NULL},
    [BQ_POINT_FAST_START] = {{"fast_start", "Whether a trickle charge starts out as fast, with CR set.", {
        {"1s", "For its first second."},
        {"none", "CR goes by the rate from the start."}}}, has_cr, NULL},
    [BQ_POINT_NACL_CLEARS] = {{"nacl_clears", "When a charge clears NACL.", {
        {"valid_charge", "At the valid charge, its 257th count."},
        {"charge_start", "As counting turns upward; the valid charge is then the 256th count."},
        {"never", "It does not."}}}, any, may_keep_nacl},
    [BQ_POINT_FULL_NEEDS] = {{"full_needs", "What makes the pack count as full, once NAC is at LMD.", {
        {"any_count", "Any count of charge."},
        {"valid_charge", "Only a charge that has become valid."}}}, any, NULL},
    [BQ_POINT_SELF_AT_FULL] = {{"self_discharge_at_full", "Self-discharge while a full pack is being charged.", {
        {"pauses", "It pauses."},
        {"runs", "It goes on, so a charge that is weaker than it loses ground."}}}, any, NULL},
    [BQ_POINT_VDQ_SETS] = {{"vdq_sets", "What sets VDQ after a full.", {
        {"any_loss", "The first count lost, to discharge or to self-discharge."},
        {"discharge", "Only a count of real discharge."}}}, any, NULL},
    [BQ_POINT_AFTER_EDV] = {{"after_edv", "What the counters do once the pack is found empty.", {
        {"counts_on", "NAC and DCR go on counting, and the next valid charge zeroes NAC."},
        {"dcr_stops", "The same, but DCR stops, so a deeper discharge teaches no more."},
        {"nac_zeroed", "NAC is zeroed at once, and DCR stops."}}}, any, NULL},
    [BQ_POINT_BRP_CLEARS] = {{"brp_clears", "When an empty pack clears BRP.", {
        {"valid_charge", "At the valid charge after EDV1."},
        {"edv", "As EDV1 sets."}}}, has_edv1, NULL},
    [BQ_POINT_NAC_STOPS] = {{"nac_stops", "Where a discharge leaves NAC.", {
        {"zero", "At 0."},
        {"nach_zero", "At 255: NACL stops once NACH is 0."}}}, any, NULL},
    [BQ_POINT_SR_RANGE] = {{"sr_range", "What a discharge past the sense range, -300 mV, counts as.", {
        {"unlimited", "All of it."},
        {"clips", "-300 mV."}}}, discharges_negative, NULL},
    [BQ_POINT_FLAG_REFRESH] = {{"flag_refresh", "How often CHGS, MCV, BRM and FLGS2 follow the inputs.", {
        {"at_once", "All the time."},
        {"1s", "Once a second."},
        {"3s", "Every 3 s."}}}, any, NULL},
    [BQ_POINT_NACH_WRITE] = {{"nach_write", "What a write to NACH does to VDQ.", {
        {"clears_vdq", "It clears it, so this discharge teaches nothing."},
        {"keeps_vdq", "Nothing."}}}, any, NULL},
    [BQ_POINT_RST_NEEDS] = {{"rst_needs", "What a reset through RST needs first.", {
        {"lmd_zero", "LMD must be 0."},
        {"nothing", "Nothing."}}}, guards_reset, NULL},
    [BQ_POINT_RST_EXTRAS] = {{"rst_extras", "What a reset through RST does to FULCNT, DMF and VTS.", {
        {"cleared", "They are as at power-on."},
        {"kept", "They survive it."}}}, any, NULL},
    [BQ_POINT_REMOVAL] = {{"removal", "At which SB a battery that is taken out and put back resets the chip.", {
        {"100_250mv", "Out below 0.1 V, and back from 0.25 V."},
        {"100mv", "Out below 0.1 V, and back from there."},
        {"250mv", "Out below 0.25 V, and back from there."},
        {"no_reset", "None, while the registers are intact."}}}, detects_removal, lacks_brm},
    [BQ_POINT_UNUSED_BITS] = {{"unused_bits", "What a register's unused bits read.", {
        {"zeros", "0."},
        {"ones", "1."}}}, any, NULL},
    [BQ_POINT_UNKNOWN_ADDRESSES] = {{"unknown_addresses", "What an address with nothing to read gives.", {
        {"zeros", "00h."},
        {"ones", "FFh."}}}, any, NULL},
    [BQ_POINT_CAC_ROUNDS] = {{"cac_rounds", "How CAC is rounded.", {
        {"down", "Down."},
        {"nearest", "To the nearest count."}}}, has_cac, NULL},
    [BQ_POINT_SAE_VOLTAGE] = {{"sae_voltage", "The voltage that makes SAE of CAC, over 2.4 V.", {
        {"mean", "The mean of SB and EDV1."},
        {"present", "SB."}}}, has_cac, NULL},
    [BQ_POINT_GG_FROM] = {{"gg_from", "What GG and the LEDs are worked out from.", {
        {"cac", "All of CAC."},
        {"cach", "Its high byte alone."}}}, has_cac, NULL},
    [BQ_POINT_LED_LIGHTS] = {{"led_lights", "When an LED lights.", {
        {"begun", "With any of its fifth of the charge."},
        {"half", "With over half of its fifth."}}}, any, NULL},
    [BQ_POINT_OCTL_LIGHTS] = {{"octl_lights", "Which level in OCTL lights an LED.", {
        {"zero", "0."},
        {"one", "1."}}}, has_octl, NULL},
    [BQ_POINT_DISP_TIED_LOW] = {{"disp_tied_low", "The LEDs after power-on with DISP tied low.", {
        {"4s", "On for 4 s."},
        {"dark", "Off, since DISP never went low."}}}, has_octl, NULL},
    [BQ_POINT_DISP_HELD_LOW] = {{"disp_held_low", "The LEDs while DISP stays low.", {
        {"on", "On."},
        {"4s", "On for the first 4 s."}}}, has_cac, NULL},
    [BQ_POINT_BUTTON_TIME] = {{"button_time", "The LEDs after a press, which a capacitor times.", {
        {"4s", "On for 4 s."},
        {"while_held", "Off as the button is let go."}}}, has_brm, NULL},
};
/* clang-format on */

const struct bq_point *bq_point_at(size_t id)
{
    return id < BQ_POINT_COUNT ? &rows[id].point : NULL;
}

size_t bq_chip_choice_count(const struct bq_chip *chip, enum bq_point_id id)
{
    size_t count = 0;

    if ((size_t)id >= BQ_POINT_COUNT || !rows[id].is_open(chip))
        return 0;
    while (count < BQ_MAX_CHOICES && rows[id].point.choices[count].name)
        count++;
    return count - (rows[id].has_last_choice && !rows[id].has_last_choice(chip));
}

bool bqi_choices_exist(const struct bq_chip *chip, uint64_t choices)
{
    for (unsigned id = 0; id < BQ_MAX_POINTS; id++) {
        const unsigned choice = bqi_choice(choices, id);

        if (choice && choice >= bq_chip_choice_count(chip, id))
            return false;
    }
    return true;
}

bool bq_gauge_choose(struct bq_gauge *gauge, const struct bq_choices *choices)
{
    struct bq_extra *extra = bqi_extra(&gauge->state);
    uint64_t packed = 0, changed;

    for (unsigned id = 0; id < BQ_MAX_POINTS; id++) {
        if (choices->of[id] >= BQ_MAX_CHOICES)
            return false;
        packed |= (uint64_t)choices->of[id] << CHOICE_BITS * id;
    }
    if (!bqi_choices_exist(gauge->chip, packed))
        return false;
    changed = packed ^ extra->choices;
    extra->choices = packed;
    if (bqi_choice(changed, BQ_POINT_FLAG_REFRESH)) {
        extra->refresh_us = 0;
        bqi_refresh_flags(&gauge->state);
    }
    if (bqi_choice(changed, BQ_POINT_NACL_CLEARS))
        bqi_assume_nacl_cleared(&gauge->state);
    if (bqi_choice(changed, BQ_POINT_VDQ_SETS))
        extra->vdq_hidden = false;
    return true;
}

void bq_gauge_choices(const struct bq_gauge *gauge, struct bq_choices *choices)
{
    for (unsigned id = 0; id < BQ_MAX_POINTS; id++)
        choices->of[id] = (uint8_t)bqi_chosen(&gauge->state, id);
}
