/*
 * The step that brings the gauge of a charged pack to full. A gauge learns only from a discharge
 * that begins at NAC = LMD, which a worn pack's never reaches. Writing NAC disqualifies a
 * discharge, and must not take it above LMD. So NAC is written one step short, and the charger does
 * the rest.
 */
#include "daemon/scenarios/jobs/charging.h"
#include "gauge/rules.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"

#define LOST_AT_REST_COUNTS 64
#define LEAST_LMD 4
/* Of the bench's measure: enough for a valid charge, and then for two, at the worst efficiency. */
#define VALID_COUNTS 450
#define AMPLE_COUNTS 1200
/* The first may meet a valid charge after EDV, which empties NAC; the next, a pack with no room. */
#define ATTEMPTS 3

/* Or it was, and has since lost only a little by self-discharge. */
static bool is_full(const struct bq_registers *chip)
{
    const int lacking = registers_full(chip) - registers_nac(chip);
    const unsigned flags = chip->value[BQ_FLGS1];

    return chip->value[BQ_LMD] >= LEAST_LMD && !(flags & FLGS1_EDV) &&
           (lacking == 0 || (lacking > 0 && lacking < LOST_AT_REST_COUNTS && flags & FLGS1_VDQ));
}

static int has_filled(struct play *play, const struct charging *charging)
{
    const double counts = charging->given.mah / job_mah_per_count(play);
    const struct bq_registers *chip;

    if (counts < VALID_COUNTS)
        return 0;
    if (!(chip = job_read_chip(play)))
        return -1;
    return counts >= AMPLE_COUNTS || (is_full(chip) && is_full(&play->now.emu.registers));
}

static int write_nearly_full(struct play *play)
{
    const int held = play->now.dut.device.registers.value[BQ_LMD];
    const int lmd = held >= LEAST_LMD ? held : play->now.gauge.config.pfc / COUNTS_PER_HIGH_BYTE;

    if ((lmd != held || lmd != play->now.emu.registers.value[BQ_LMD]) &&
        play_write(play, TARGET_BOTH, "LMD", lmd) < 0)
        return -1;
    /* A chip that keeps the new LMD is judged afresh, and not for the one that it had lost. */
    if (lmd != held && play_command(play, (struct command){.type = COMMAND_SYNC}) < 0)
        return -1;
    return play_write(play, TARGET_BOTH, "NACH", lmd - 1);
}

static enum outcome fill(struct play *play)
{
    struct charging charging = {play->job.quiet_s, .is_enough = has_filled};
    const struct bq_registers *chip = job_read_chip(play);
    double had_mah;

    if (!chip)
        return OUTCOME_ERROR;
    if (is_full(chip))
        return play_end(play, OUTCOME_PASSED, "The gauge reached full by itself.");
    had_mah = registers_nac(chip) * job_mah_per_count(play);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        /* A charger that gave too little needs room, and must then be left to fill that. */
        if (charging.end != CHARGE_GOES_ON) {
            charging.is_enough = NULL;
            play->job.charged = false;
            if (charging_make_room(play, AMPLE_COUNTS * job_mah_per_count(play)) < 0)
                return OUTCOME_ERROR;
        }
        if (write_nearly_full(play) < 0 || charging_run(play, &charging) < 0)
            return OUTCOME_ERROR;
        play->job.charged |= charging.end != CHARGE_NEVER_BEGAN;
        if (!job_read_chip(play))
            return OUTCOME_ERROR;
        if (is_full(chip))
            return play_end(play, OUTCOME_PASSED,
                            "The gauge showed %.0f mAh of %.0f, so it was set just short of full "
                            "and charged the rest of the way.",
                            had_mah, registers_full(chip) * job_mah_per_count(play));
    }
    if (charging_require_counted(play, &charging) < 0)
        return OUTCOME_ERROR;
    return play_end(play, OUTCOME_FAILED,
                    "The chip does not count up to full: it was set one step short, and %.0f mAh "
                    "more did not fill it.",
                    charging.given.mah);
}

static enum outcome play_fill(struct play *play, const struct step *step)
{
    const bool *optional = step->options;
    enum outcome outcome;

    if (!play->job.charged)
        return play_end(
            play, OUTCOME_ERROR,
            "only a full pack's gauge is filled, so {\"charge\": \"full\"} must come first");
    if (*optional && (!play->job.adopted || play->now.compare.health.state == HEALTH_FAULTY))
        return play_end(play, OUTCOME_PASSED, "The gauge was left alone: %s.",
                        play->job.adopted ? "its chip is faulty" : "it could not be read");
    outcome = fill(play);
    play->job.gauge_full = outcome == OUTCOME_PASSED;
    if (outcome == OUTCOME_FAILED)
        play->job.chip_fault = words_sentence(play->message.text);
    /* A gauge that will not fill is no reason to give up on the cells. */
    return *optional && play->job.charged && !play->now.run.stopping && !play_has_tripped(play)
               ? OUTCOME_PASSED
               : outcome;
}

static int parse(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Bring the gauge to full");
    step->duration_us = 3600 * US_PER_S;
    return job_parse_optional(source, step);
}

const struct step_kind step_fill_gauge = {{"fill_gauge", "optional"},
                                          .needs_outputs = true,
                                          .options_size = sizeof(bool),
                                          .parse = parse,
                                          .play = play_fill};
