/* The step that has a gauge learn the discharge before it, and checks what it learned. */
#include <math.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/jobs/charging.h"
#include "gauge/rules.h"
#include "gauge/tolerances.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"
#include "lib/setup/thresholds.h"

#define AMPLE_COUNTS 1500 /* for a valid charge, several times over */
#define FLAG_LAG_S 5.0

static int parse(const struct step_source *source, struct step *step)
{
    double *same_pct = step->options;

    if (job_parse_true(source, step) < 0 ||
        field_number(source->object, "same_within_pct", 0.1, 100, same_pct, source->error) < 0)
        return -1;
    words_add(&step->sentence, "Start a charge, and check the capacity that the gauge learns");
    step->duration_us = 3600 * US_PER_S;
    return step_require_chip(source, step) < 0 ? -1 : step_require_output(source, OUTPUT_CHARGER);
}

/* The chip is blamed only where a typical one would have done better. */
static enum outcome explain_no_edv(struct play *play)
{
    const struct discharge *found = &play->job.discharge;
    const struct pack *pack = &play->now.pack;
    const double plain_ma = thresholds_plain_load_ma(pack->chip, &pack->wiring);

    if (found->end == DISCHARGE_CUT_OFF)
        return play_end(play, OUTCOME_FAILED,
                        "The gauge cannot learn this pack, which cuts itself off at %.2f V a cell, "
                        "above the gauge's %.2f V. Replace its weak cell.",
                        found->last_cell_v, job_end_cell_v(play));
    if (found->end == DISCHARGE_LIMIT)
        return play_end(play, OUTCOME_ERROR,
                        "limits.cell_min_v stopped the discharge at %g V a cell, and the gauge "
                        "learns only below %.2f V",
                        play->now.limits.cell_min_v, job_end_cell_v(play));
    if (found->overloaded)
        return play_end(play, OUTCOME_ERROR,
                        "a load of %.0f mA is an overload to this gauge, which then does not watch "
                        "for the end of the discharge; use one of under %.0f mA",
                        found->mean_ma, isinf(plain_ma) ? found->mah : plain_ma);
    return play_end(play, OUTCOME_FAILED,
                    "The chip did not flag the end of the discharge, though the pack went down to "
                    "%.2f V a cell. It should have at %.2f V.",
                    found->lowest_cell_v, job_end_cell_v(play));
}

static enum outcome explain_no_vdq(struct play *play)
{
    const struct discharge *found = &play->job.discharge;
    const struct snapshot *now = &play->now;

    if (now->emu.registers.value[BQ_FLGS1] & FLGS1_VDQ)
        return play_end(play, OUTCOME_FAILED,
                        "The chip did not take the discharge as valid (VDQ), though it began full "
                        "and nothing charged it.");
    return play_end(
        play, OUTCOME_ERROR,
        "no gauge would learn from this discharge: it must end above 0 C, and not be so "
        "slow that the pack loses much by itself; it ran at %.0f mA",
        found->mean_ma);
}

static int has_taken_charge(struct play *play, const struct charging *charging)
{
    const double counts = charging->given.mah / job_mah_per_count(play);
    const struct bq_registers *chip = counts < COUNTS_PER_HIGH_BYTE ? NULL : job_read_chip(play);

    if (!chip)
        return counts < COUNTS_PER_HIGH_BYTE ? 0 : -1;
    return counts >= AMPLE_COUNTS ||
           !((chip->value[BQ_FLGS1] | play->now.emu.registers.value[BQ_FLGS1]) & FLGS1_EDV);
}

/* How far a healthy chip's count of this discharge may be from the bench's, as a share. */
static double allowance(const struct play *play)
{
    const struct discharge *found = &play->job.discharge;
    const struct compare_allowances *bench = &play->now.settings->compare;
    const double sr_uv = found->mean_ma * play->now.pack.wiring.sense_mohm;

    return (LIMIT_GAIN_PCT + LIMIT_GAIN_PCT_PER_C * (found->off_25_c + bench->temp_gap_c) +
            LIMIT_GAIN_PCT_PER_V * fabs(bench->chip_supply_v - NOMINAL_SUPPLY_V) +
            bench->adc_gain_pct) /
               100 +
           LIMIT_OFFSET_UV / fmax(sr_uv, LIMIT_OFFSET_UV);
}

static enum outcome check_lmd(struct play *play, const struct bq_registers *chip, double same_pct)
{
    const struct discharge *found = &play->job.discharge;
    const double step_mah = COUNTS_PER_HIGH_BYTE * job_mah_per_count(play);
    const double lmd_mah = job_note_lmd(play, "lmd_after_mah", chip);
    const double held_mah = found->held_lmd * step_mah;
    struct words note = {""};

    if (chip->value[BQ_CPI] != 0 || chip->value[BQ_FLGS1] & FLGS1_CI)
        return play_end(play, OUTCOME_FAILED,
                        "The chip did not learn from a valid discharge of %.0f mAh: it holds %.0f "
                        "mAh, and still counts that as unconfirmed (CPI or CI).",
                        found->mah, lmd_mah);
    /* A chip may stop counting at its EDV, or go on. */
    if (lmd_mah < fmin(found->edv_mah, found->mah) * (1 - allowance(play)) - step_mah ||
        lmd_mah > found->total_mah * found->factor * (1 + allowance(play)))
        return play_end(
            play, OUTCOME_FAILED,
            "The chip learned %.0f mAh, but the bench measured %.0f mAh. Check the "
            "pack's sense resistor and straps; if those are right, the chip counts wrongly.",
            lmd_mah, found->mah);
    if (same_pct > 0 && fabs(lmd_mah - held_mah) > held_mah * same_pct / 100 + step_mah)
        return play_end(play, OUTCOME_FAILED,
                        "The gauge promised %.0f mAh, and then counted %.0f. New cells may take a "
                        "few cycles to settle, so run this again.",
                        held_mah, lmd_mah);
    job_check_display(play, lmd_mah);
    if (found->factor > 1.03)
        words_add(&note, " At this load and temperature it rightly counts %.0f %% more than flows.",
                  100 * (found->factor - 1));
    if (same_pct > 0)
        words_add(&note, " It had promised %.0f mAh.", held_mah);
    return play_end(play, OUTCOME_PASSED,
                    "The gauge learned %.0f mAh, and the bench measured %.0f.%s", lmd_mah,
                    found->mah, note.text);
}

static enum outcome play_learn(struct play *play, const struct step *step)
{
    const struct discharge *found = &play->job.discharge;
    struct charging charging = {play->job.quiet_s, .is_enough = has_taken_charge};
    const struct bq_registers *chip;

    if (!found->done || !found->held_lmd || play->job.charged)
        return play_end(play, OUTCOME_ERROR,
                        "\"fill_gauge\" and then \"discharge\" must come first");
    if (found->mah * found->factor > JOB_MOST_COUNTS * job_mah_per_count(play))
        return job_too_large(play, "it counts as", found->mah * found->factor);
    if (play_wait(play, llround(FLAG_LAG_S * US_PER_S)) < 0 || !(chip = job_read_chip(play)))
        return OUTCOME_ERROR;
    if (found->mah < COUNTS_PER_HIGH_BYTE * job_mah_per_count(play))
        return play_end(play, OUTCOME_FAILED,
                        "The pack gave only %.0f mAh, which is too little to learn.", found->mah);
    if (!(chip->value[BQ_FLGS1] & FLGS1_EDV))
        return explain_no_edv(play);
    if (!(chip->value[BQ_FLGS1] & FLGS1_VDQ))
        return explain_no_vdq(play);
    if (charging_run(play, &charging) < 0 || !job_read_chip(play))
        return OUTCOME_ERROR;
    if (!(chip->value[BQ_FLGS1] & FLGS1_EDV))
        return check_lmd(play, chip, *(const double *)step->options);
    if (charging_require_counted(play, &charging) < 0)
        return OUTCOME_ERROR;
    return play_end(play, OUTCOME_FAILED,
                    "The chip still flags the pack as empty after %.0f mAh of charge.",
                    charging.given.mah);
}

const struct step_kind step_learn = {
    {"learn", "same_within_pct"},   .needs_outputs = true, .is_check = true,
    .options_size = sizeof(double), .parse = parse,        .play = play_learn};
