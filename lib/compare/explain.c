#include "lib/compare/explain.h"

#include <stdio.h>

#include "lib/compare/tolerance.h"
#include "lib/setup/setup.h"

#define CLAUSE_SIZE 200
/* NAC has stopped if this much has flowed without a single count. */
#define STOPPED_COUNTS 32

static bool has_stopped(const struct evidence *evidence)
{
    const uint8_t *dut = evidence->dut->value;
    const bool held_at_full = dut[BQ_NACH] >= dut[BQ_LMD] && dut[BQ_FLGS1] & FLGS1_CHGS;

    return evidence->pace->still_counts >= STOPPED_COUNTS && !held_at_full;
}

static bool was_reset(const struct finding *finding)
{
    return finding->reg->id == BQ_FLGS1 && finding->wrong_bits & finding->row.dut & FLGS1_BRP;
}

static bool lmd_is_unlearned(const struct evidence *evidence)
{
    return evidence->dut->value[BQ_FLGS1] & FLGS1_CI;
}

/* Whether the chip's LMD is the full count of some other level on one pin; if so, which. */
static bool find_other_strap(const struct evidence *evidence, size_t *pin, enum bq_level *level)
{
    const struct bq_gauge *emu = evidence->emu;
    struct bq_config config;

    for (*pin = 0; *pin < emu->chip->pin_count; ++*pin) {
        for (*level = BQ_LEVEL_Z; *level <= BQ_LEVEL_LED; ++*level) {
            struct bq_straps straps = emu->straps;

            straps.level[*pin] = (uint8_t)*level;
            if (bq_chip_configure(emu->chip, &straps, &config) && config.pfc != emu->config.pfc &&
                config.pfc >> 8 == evidence->dut->value[BQ_LMD])
                return true;
        }
    }
    return false;
}

/* Causes come before their effects: a wrong strap upsets LMD, which upsets NAC, which upsets GG. */
static int rank(const struct evidence *evidence, const struct finding *finding)
{
    enum { STRAP, SETTING, SENSING, COUNTING, RESET, EMPTY, CAPACITY, CHARGE, TALLY, DERIVED };
    enum bq_level level;
    size_t pin;

    switch (finding->reg->id) {
    case BQ_PPD:
    case BQ_PPU:
        return STRAP;

    case BQ_DMF:
    case BQ_VTS:
        return SETTING;
    case BQ_NACH:
        return has_stopped(evidence) || pace_judge(evidence->pace).too_far ? COUNTING : CHARGE;
    case BQ_LMD:
        return find_other_strap(evidence, &pin, &level) && lmd_is_unlearned(evidence) ? SETTING
                                                                                      : CAPACITY;
    case BQ_FLGS1:
        if (finding->wrong_bits & (FLGS1_CHGS | FLGS1_MCV))
            return SENSING;
        if (was_reset(finding) && evidence->pace->jump)
            return RESET;
        return finding->wrong_bits & (FLGS1_EDV | FLGS1_EDVF) ? EMPTY : TALLY;
    case BQ_CPI:
    case BQ_FULCNT:
        return TALLY;
    default:
        return finding->from_history ? DERIVED : SENSING;
    }
}

const struct finding *explain_choose(const struct evidence *evidence,
                                     const struct finding *findings, size_t count)
{
    const struct finding *chosen = NULL;

    for (size_t i = 0; i < count; i++)
        if (findings[i].row.verdict == COMPARE_DIVERGED &&
            (!chosen || rank(evidence, &findings[i]) < rank(evidence, chosen)))
            chosen = &findings[i];
    return chosen;
}

static void blame_pace(const struct evidence *evidence, const struct pace_verdict *pace,
                       char cause[CLAUSE_SIZE])
{
    const struct compare_estimate *gain = &evidence->report->gain_error_pct;
    const struct compare_estimate *offset = &evidence->report->offset_error_uv;
    const double error_pct = 100 * (pace->counted / pace->due - 1);
    const char *likely = "its gain is out by more than 4 %, or its offset by more than 150 uV";

    if (pace->counted * pace->due < 0)
        likely = "SR is probably wired the wrong way round";
    else if (offset->known && fabs(offset->value) - offset->uncertainty > OFFSET_TOLERANCE_UV &&
             fabs(gain->value) < 100 * GAIN_TOLERANCE)
        likely = "its offset is probably beyond the 150 uV allowed, so check the ground layout";
    else if (offset->known || pace->needs_both)
        likely = "its gain is probably out by more than the 4 % allowed";
    snprintf(cause, CLAUSE_SIZE, "it counted %.0f for a %s of %.0f (%+.1f %%), so %s",
             pace->due > 0 ? pace->counted : -pace->counted, pace->due > 0 ? "charge" : "discharge",
             fabs(pace->due), error_pct, likely);
}

static void blame_nac(const struct evidence *evidence, const struct compare_row *row,
                      char cause[CLAUSE_SIZE])
{
    const struct pace *pace = evidence->pace;
    const struct pace_verdict verdict = pace_judge(pace);

    if (has_stopped(evidence))
        snprintf(cause, CLAUSE_SIZE,
                 "it has not moved while %.0f counts flowed, so its counter is dead or its SR pin "
                 "is not connected",
                 pace->still_counts);
    else if (verdict.too_far && verdict.due)
        blame_pace(evidence, &verdict, cause);
    else if (pace->jump)
        snprintf(cause, CLAUSE_SIZE,
                 "it jumped by %+.0f counts, so the chip alone was probably written to, reset, or "
                 "emptied by a false EDV",
                 pace->jump);
    else if (fabs(pace->rest_drift) > STOPPED_COUNTS)
        snprintf(cause, CLAUSE_SIZE,
                 "it drifted by %+.0f counts with no current, so its offset is past the dead band "
                 "or its self-discharge rate is another",
                 pace->rest_drift);
    else
        snprintf(cause, CLAUSE_SIZE,
                 "it is %+d from the emulation after %.0f counts of charge and discharge, so its "
                 "gain is probably out by more than 4 %%, or its offset by more than 150 uV",
                 row->dut - row->emu, evidence->report->moved_counts);
}

static void blame_number(const struct evidence *evidence, const struct finding *finding,
                         char cause[CLAUSE_SIZE])
{
    const struct bq_chip *chip = evidence->emu->chip;
    const char *text = "one side alone was probably written to or reset";
    enum bq_level level;
    size_t pin;

    switch (finding->reg->id) {
    case BQ_NACH:
        blame_nac(evidence, &finding->row, cause);
        return;
    case BQ_PPD:
    case BQ_PPU:
        pin = (size_t)__builtin_ctz((unsigned)(finding->row.dut ^ finding->row.low));
        snprintf(cause, CLAUSE_SIZE, "the chip's %s strap is not the configured %s",
                 chip->pins[pin].name, setup_level_name(evidence->emu->straps.level[pin]));
        return;
    case BQ_LMD:
        if (find_other_strap(evidence, &pin, &level)) {
            snprintf(cause, CLAUSE_SIZE,
                     "that is the full count of the strap %s=%s, so check the chip's straps",
                     chip->pins[pin].name, setup_level_name(level));
            return;
        }
        text = lmd_is_unlearned(evidence)
                   ? "the chip has other straps or missed a learning cycle, or one side alone was "
                     "written to"
                   : "the chip learned another capacity, probably through a gain error, or one "
                     "side alone was written to";
        break;
    case BQ_CPI:
        text = "the chip has seen another number of valid charges, or one side alone was reset";
        break;
    case BQ_FULCNT:
        text = "the chip has been full another number of times, or one side alone was reset";
        break;
    case BQ_VSB:
        snprintf(cause, CLAUSE_SIZE, "the bench measures %.3f V at SB, so check the chip's divider",
                 finding->inputs.sb_uv / 1e6);
        return;
    case BQ_CACH:
        text = "the chip compensates differently, so check its anode strap";
        break;
    default:
        break;
    }
    snprintf(cause, CLAUSE_SIZE, "%s", text);
}

static void blame_field(const struct evidence *evidence, const struct finding *finding,
                        uint8_t mask, char cause[CLAUSE_SIZE])
{
    const struct bq_rules *rules = evidence->emu->chip->rules;
    const struct bq_inputs *inputs = &finding->inputs;
    const enum bq_register_id id = finding->reg->id;
    const int32_t edv_uv = bqi_edv_uv(rules, evidence->dut->value[BQ_VTS]);

    if (id == BQ_TMPGG && mask == TMPGG_TMP)
        snprintf(cause, CLAUSE_SIZE,
                 "the bench has %.1f C, so the chip is elsewhere than the thermometer or its "
                 "sensor is off",
                 inputs->temp_mc / 1e3);
    else if (id == BQ_TMPGG)
        snprintf(cause, CLAUSE_SIZE,
                 "the chip takes another count for full, so check its display mode strap");
    else if (id == BQ_FLGS2 || mask == FLGS1_CHGS)
        snprintf(cause, CLAUSE_SIZE,
                 "SR is %.3f mV, so the flag is stuck or the chip sees another current",
                 inputs->sr_uv / 1e3);
    else if (mask & (FLGS1_EDV | FLGS1_EDVF | FLGS1_MCV))
        snprintf(cause, CLAUSE_SIZE,
                 "SB is %.3f V against a threshold of %.2f V, so the chip's threshold or its SB "
                 "divider is wrong, or the flag is stuck",
                 inputs->sb_uv / 1e6,
                 (mask == FLGS1_MCV   ? rules->mcv_uv
                  : mask == FLGS1_EDV ? edv_uv
                                      : edv_uv - rules->edvf_gap_uv) /
                     1e6);
    else if (mask == FLGS1_VDQ)
        snprintf(
            cause, CLAUSE_SIZE,
            "the chip reached full or saw a valid charge at another time, or the flag is stuck");
    else
        snprintf(cause, CLAUSE_SIZE,
                 "one side alone was reset, the chip reached full or empty at another time, or the "
                 "flag is stuck");
}

static const struct bq_field *telling_field(const struct finding *finding)
{
    /* Flags that follow an input say the most about the cause. */
    const uint8_t direct = FLGS1_CHGS | FLGS1_MCV | FLGS1_EDV | FLGS1_EDVF;
    const struct bq_field *field = finding->reg->fields;
    uint8_t wrong = finding->wrong_bits;

    if (finding->reg->id == BQ_FLGS1 && wrong & direct)
        wrong &= direct;
    while (!(field->mask & wrong))
        field++;
    return field;
}

void explain(const struct evidence *evidence, const struct finding *finding,
             char text[COMPARE_TEXT_SIZE])
{
    const struct compare_row *row = &finding->row;
    const bool in_hex = row->is_number && row->mask <= UINT8_MAX && finding->reg->id != BQ_CPI &&
                        finding->reg->id != BQ_FULCNT;
    const char *name = row->name;
    int dut = row->dut, low = row->low, high = row->high;
    char cause[CLAUSE_SIZE], allowed[32];

    if (row->is_number) {
        blame_number(evidence, finding, cause);
    } else {
        const struct bq_field *field = telling_field(finding);

        blame_field(evidence, finding, field->mask, cause);
        name = field->name;
        dut = bq_field_value(field, (uint8_t)dut);
        low = bq_field_value(field, (uint8_t)low);
        high = bq_field_value(field, (uint8_t)high);
        if (dut >= low && dut <= high)
            low = high = !dut; /* wrong only together with the other flags */
    }
    if (low == high)
        snprintf(allowed, sizeof(allowed), in_hex ? "%02Xh" : "%d", low);
    else
        snprintf(allowed, sizeof(allowed), in_hex ? "%02Xh to %02Xh" : "%d to %d", low, high);
    snprintf(text, COMPARE_TEXT_SIZE,
             in_hex ? "%s reads %02Xh where a healthy chip reads %s: %s."
                    : "%s reads %d where a healthy chip reads %s: %s.",
             name, dut, allowed, cause);
}
