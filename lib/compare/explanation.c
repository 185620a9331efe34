#include "lib/compare/explanation.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "lib/compare/estimate.h"
#include "lib/compare/identity.h"
#include "lib/setup/setup.h"
#include "lib/text/text.h"

#define CLAUSE_SIZE 240
/* NAC has stopped if this much has flowed without a single count. */
#define STOPPED_COUNTS 32

static bool has_stopped(const struct evidence *evidence)
{
    const uint8_t *dut = evidence->dut->value;
    const bool held_at_end =
        dut[BQ_FLGS1] & FLGS1_CHGS ? dut[BQ_NACH] >= dut[BQ_LMD] : !dut[BQ_NACH];

    return evidence->counter->rate.unmoved_counts >= STOPPED_COUNTS && !held_at_end;
}

static bool was_reset(const struct finding *finding)
{
    return finding->reg->id == BQ_FLGS1 && finding->wrong_bits & finding->row.dut & FLGS1_BRP;
}

static bool lmd_is_unlearned(const struct evidence *evidence)
{
    return evidence->dut->value[BQ_FLGS1] & FLGS1_CI;
}

static bool find_other_strap(const struct evidence *evidence, size_t *pin, enum bq_level *level)
{
    return identity_other_strap(evidence->terms, evidence->dut->value[BQ_LMD], pin, level);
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
        return has_stopped(evidence) || evidence->counter->verdict.too_far ? COUNTING : CHARGE;
    case BQ_LMD:
        return lmd_is_unlearned(evidence) && find_other_strap(evidence, &pin, &level) ? SETTING
                                                                                      : CAPACITY;
    case BQ_FLGS1:
        if (finding->wrong_bits & (FLGS1_CHGS | FLGS1_MCV))
            return SENSING;
        if (was_reset(finding) && evidence->counter->rate.last_leap)
            return RESET;
        return finding->wrong_bits & (FLGS1_EDV | FLGS1_EDVF) ? EMPTY : TALLY;
    case BQ_CPI:
    case BQ_FULCNT:
        return TALLY;
    default:
        return finding->from_history ? DERIVED : SENSING;
    }
}

const struct finding *explanation_choose(const struct evidence *evidence,
                                         const struct finding *findings, size_t count)
{
    const struct finding *chosen = NULL;

    for (size_t i = 0; i < count; i++)
        if (findings[i].row.verdict == COMPARE_DIVERGED &&
            (!chosen || rank(evidence, &findings[i]) < rank(evidence, chosen)))
            chosen = &findings[i];
    return chosen;
}

static void blame_rate(const struct evidence *evidence, const struct rate_verdict *rate,
                       char cause[CLAUSE_SIZE])
{
    const struct compare_estimate *gain = &evidence->report->gain_error_pct;
    const struct compare_estimate *offset = &evidence->report->offset_error_uv;
    const double due = rate->span.expected.of[SUM_COUNTS], counted = rate_by_current(&rate->span);
    const char *likely = "its gain or its offset is beyond the data sheet's limits";

    if (counted * due < 0)
        likely = "SR is probably wired the wrong way round";
    else if (evidence->counter->drain_per_exposure != 0)
        likely = "its self-discharge is probably wrong";
    else if (fabs(log2(counted / due)) > 0.5)
        likely = "it sees another current: check its sense resistor and its straps";
    else if (offset->known && fabs(offset->value) - offset->uncertainty > LIMIT_OFFSET_UV &&
             fabs(gain->value) < LIMIT_GAIN_PCT)
        likely = "its offset is probably beyond the 150 uV allowed, so check the ground layout";
    else if (offset->known || rate->needs_both)
        likely = due > 0 ? "its gain in charge is out" : "its gain in discharge is out";
    snprintf(cause, CLAUSE_SIZE, "it counted %.0f for a %s of %.0f (%+.1f %%), so %s",
             due > 0 ? counted : -counted, due > 0 ? "charge" : "discharge", fabs(due),
             100 * (counted / due - 1), likely);
}

/* False if it has only the symptom to give. */
static bool blame_nac(const struct evidence *evidence, const struct compare_row *row,
                      char cause[CLAUSE_SIZE])
{
    const struct counter_exam *counter = evidence->counter;
    const struct rate_check *rate = &counter->rate;
    const struct compare_estimate *gain = &evidence->report->gain_error_pct;

    if (has_stopped(evidence)) {
        snprintf(cause, CLAUSE_SIZE,
                 "it has not moved while %.0f counts flowed, so its counter is dead or its SR pin "
                 "is not connected",
                 rate->unmoved_counts);
        return true;
    }
    if (counter->verdict.too_far) {
        blame_rate(evidence, &counter->verdict, cause);
        return true;
    }
    if (rate->leap || rate->doubted)
        snprintf(cause, CLAUSE_SIZE,
                 "it jumped, so the chip alone was probably written to, reset, or emptied by a "
                 "false EDV");
    else if (fabs(rate_by_current(&rate->rest)) > rate_error(&rate->rest))
        snprintf(cause, CLAUSE_SIZE,
                 "it drifted by %+.0f counts with no current, so its offset is past the dead band "
                 "or its self-discharge rate is another",
                 rate_by_current(&rate->rest));
    else
        snprintf(cause, CLAUSE_SIZE,
                 "it is %+d from the emulation after %.0f counts of charge and discharge%s",
                 row->dut - row->emu, evidence->report->moved_counts,
                 gain->known && fabs(gain->value) > LIMIT_GAIN_PCT
                     ? ", as its gain or its offset is out"
                     : "");
    return rate->leap && !evidence->one_sided &&
           !(evidence->dut->value[BQ_FLGS1] & FLGS1_BRP && !evidence->dut->value[BQ_NACH]);
}

/* Each of these two returns whether it has named a cause, and not only what may follow from one. */
static bool blame_number(const struct evidence *evidence, const struct finding *finding,
                         char cause[CLAUSE_SIZE])
{
    const struct bq_chip *chip = evidence->emu->chip;
    const char *text = "one side alone was probably written to or reset";
    enum bq_level level;
    size_t pin;

    switch (finding->reg->id) {
    case BQ_NACH:
        return blame_nac(evidence, &finding->row, cause);
    case BQ_PPD:
    case BQ_PPU:
        pin = (size_t)__builtin_ctz((unsigned)(finding->row.dut ^ finding->row.low));
        snprintf(cause, CLAUSE_SIZE, "the chip's %s strap is not the %s on record",
                 chip->pins[pin].name, setup_level_name(evidence->emu->straps.level[pin]));
        return true;
    case BQ_LMD:
        if (lmd_is_unlearned(evidence) && find_other_strap(evidence, &pin, &level)) {
            snprintf(cause, CLAUSE_SIZE,
                     "that is the full count of the strap %s=%s, so check the chip's straps",
                     chip->pins[pin].name, setup_level_name(level));
            return true;
        }
        text = lmd_is_unlearned(evidence)
                   ? "the chip has other straps or missed a learning cycle, or one side alone was "
                     "written to"
                   : "the chip learned another capacity or none, or one side alone was written to";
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
        return true;
    case BQ_CACH:
        text = "the chip compensates differently, so check its anode strap";
        break;
    default:
        break;
    }
    snprintf(cause, CLAUSE_SIZE, "%s", text);
    return finding->reg->id == BQ_LMD && lmd_is_unlearned(evidence) && finding->row.dut &&
           finding->row.dut != evidence->emu->config.pfc >> 8 &&
           evidence->report->health.checks[HEALTH_STRAPS].state != HEALTH_FAULTY;
}

static bool blame_field(const struct evidence *evidence, const struct finding *finding,
                        uint8_t mask, char cause[CLAUSE_SIZE])
{
    const struct bq_rules *rules = evidence->emu->chip->rules;
    const struct bq_inputs *inputs = &finding->inputs;
    const enum bq_register_id id = finding->reg->id;
    const int32_t edv_uv = bqi_edv_uv(rules, evidence->dut->value[BQ_VTS]);

    if (id == BQ_TMPGG && mask == TMPGG_TMP && !finding->temp_known)
        snprintf(cause, CLAUSE_SIZE, "there is no such step, so its sensor is off");
    else if (id == BQ_TMPGG && mask == TMPGG_TMP)
        snprintf(cause, CLAUSE_SIZE,
                 "the bench has %.1f C, so the chip is elsewhere than the thermometer or its "
                 "sensor is off",
                 inputs->temp_mc / 1e3);
    else if (id == BQ_TMPGG)
        snprintf(cause, CLAUSE_SIZE,
                 "it does not follow from the charge and the capacity that are due");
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
    return !finding->from_history || mask & (FLGS1_EDV | FLGS1_EDVF);
}

/* What follows from a known cause is put down to it. */
static void blame_known(const struct evidence *evidence, char cause[CLAUSE_SIZE])
{
    const struct health *health = &evidence->report->health;
    size_t length;

    if (evidence->one_sided) {
        snprintf(cause, CLAUSE_SIZE,
                 "one side alone was written to or reset, so sync to compare them from here on");
    } else if (health->state == HEALTH_FAULTY) {
        text_copy(cause, CLAUSE_SIZE, health->text);
        cause[0] = (char)tolower((unsigned char)cause[0]);
        length = strlen(cause);
        if (length && cause[length - 1] == '.')
            cause[length - 1] = '\0';
    }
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

void explanation_write(const struct evidence *evidence, const struct finding *finding,
                       char text[COMPARE_TEXT_SIZE])
{
    const struct compare_row *row = &finding->row;
    const bool in_hex = row->is_number && row->mask <= UINT8_MAX && finding->reg->id != BQ_CPI &&
                        finding->reg->id != BQ_FULCNT;
    const char *name = row->name;
    int dut = row->dut, low = row->low, high = row->high;
    char cause[CLAUSE_SIZE], allowed[32];
    bool named;

    if (row->is_number) {
        named = blame_number(evidence, finding, cause);
    } else {
        const struct bq_field *field = telling_field(finding);

        named = blame_field(evidence, finding, field->mask, cause);
        name = field->name;
        dut = bq_field_value(field, (uint8_t)dut);
        low = bq_field_value(field, (uint8_t)low);
        high = bq_field_value(field, (uint8_t)high);
        if (dut >= low && dut <= high)
            low = high = !dut; /* wrong only together with the other flags */
    }
    if (!named ||
        (evidence->one_sided && finding->from_history && !evidence->counter->verdict.too_far))
        blame_known(evidence, cause);
    if (low == high)
        snprintf(allowed, sizeof(allowed), in_hex ? "%02Xh" : "%d", low);
    else
        snprintf(allowed, sizeof(allowed), in_hex ? "%02Xh to %02Xh" : "%d to %d", low, high);
    snprintf(text, COMPARE_TEXT_SIZE,
             in_hex ? "%s reads %02Xh where a healthy chip reads %s: %s%s"
                    : "%s reads %d where a healthy chip reads %s: %s%s",
             name, dut, allowed, cause, strchr(cause, '?') ? "" : ".");
}
