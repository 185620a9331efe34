/* The steps that open and close a job on a pack. */
#include <math.h>

#include "daemon/packs/backup.h"
#include "daemon/scenarios/jobs/job.h"

/* Other straps do no harm unless they change the scale, and the chip's health names them. */
static int require_same_gauge(struct play *play)
{
    const struct snapshot *now = &play->now;
    struct bq_config config;

    if (bq_chip_configure(now->pack.chip, &now->pack.straps, &config) &&
        now->pack.chip == now->gauge.chip &&
        config.counts_per_mvh == now->gauge.config.counts_per_mvh)
        return 0;
    return error_set(&play->message,
                     "the emulation is not of the pack's own %s and its straps; choose those first",
                     now->pack.chip->name);
}

static enum outcome play_adopt(struct play *play, const struct step *step)
{
    const bool *optional = step->options;
    const struct bq_registers *chip;

    if (require_same_gauge(play) == 0 &&
        play_command(play, (struct command){.type = COMMAND_SYNC}) == 0 &&
        (chip = job_read_chip(play))) {
        play->job.adopted = true;
        return play_end(play, OUTCOME_PASSED, "The gauge takes a full pack for %.0f mAh.",
                        job_note_lmd(play, "lmd_before_mah", chip));
    }
    if (!*optional || play->now.run.stopping)
        return OUTCOME_ERROR;
    error_prefix(&play->message, "Only the cells are tested");
    return OUTCOME_PASSED;
}

static int parse_adopt(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Read the gauge, and start the emulation from it");
    return job_parse_optional(source, step);
}

static enum outcome play_fits(struct play *play, const struct step *step)
{
    const struct pack *pack = &play->now.pack;
    const double most_mah = UINT8_MAX * 256 * job_mah_per_count(play);

    (void)step;
    if (require_same_gauge(play) < 0)
        return OUTCOME_ERROR;
    if (isnan(pack->capacity_mah))
        return play_end(
            play, OUTCOME_PASSED,
            "The gauge counts to %.0f mAh. The pack has no rated capacity on record, so "
            "only the discharge will show whether that is enough.",
            most_mah);
    if (pack->capacity_mah > JOB_MOST_COUNTS * job_mah_per_count(play))
        return job_too_large(play, "it is rated", pack->capacity_mah);
    job_check_display(play, pack->capacity_mah);
    return play_end(play, OUTCOME_PASSED,
                    "The gauge counts to %.0f mAh, and the pack is rated %.0f.", most_mah,
                    pack->capacity_mah);
}

static int parse_fits(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Check that the gauge can count the pack's rated capacity");
    return job_parse_true(source, step);
}

/* LMD is left out: it was the old cells'. */
static enum outcome play_restore(struct play *play, const struct step *step)
{
    const struct chip_access access = {play->bench, play->store, NULL, true};
    json_t *restored = backup_restore(&access, 0, KEPT_REGISTERS & ~(1U << BQ_LMD), &play->message);
    json_t *written = json_object_get(restored, "written"), *value;
    struct words list = {""};
    const char *name;
    size_t count = 0;

    (void)step;
    if (!restored && play->message.kind != ERROR_NOT_FOUND)
        return OUTCOME_ERROR;
    if (!restored)
        return play_end(play, OUTCOME_PASSED,
                        "Nothing was restored: the pack has no backup of its chip.");
    json_object_foreach (written, name, value)
        words_add(&list, "%s%s = %02Xh", words_joint(count++, json_object_size(written)), name,
                  (unsigned)json_integer_value(value));
    words_add(
        &list, ", from backup %lld",
        (long long)json_integer_value(json_object_get(json_object_get(restored, "backup"), "id")));
    json_decref(restored);
    return play_end(play, OUTCOME_PASSED, "Restored %s.", list.text);
}

static int parse_restore(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Restore the registers that the chip lost with its old cells");
    return job_parse_true(source, step) < 0 ? -1 : step_require_chip(source, step);
}

/* Cells that are not judged, and a chip that is not, fail nothing; the sentence says so. */
static enum outcome play_verdicts(struct play *play, const struct step *step)
{
    const struct health *health = &play->now.compare.health;
    const struct bq_registers *chip = play->job.adopted ? job_read_chip(play) : NULL;
    /* Against the wrong emulation, only a dead link means anything. */
    const struct health_finding *link = &health->checks[HEALTH_LINK];
    const char *fault = play->job.adopted && health->state == HEALTH_FAULTY ? health->text
                        : link->state == HEALTH_FAULTY                      ? link->text
                                                       : play->job.chip_fault.text;
    const double rated_mah = play->now.pack.capacity_mah;
    const double counted_mah = play->job.discharge.mah * play->job.discharge.factor;

    (void)step;
    if (!play->job.discharge.done)
        return play_end(play, OUTCOME_ERROR, "a \"discharge\" step must come first");
    if (chip)
        job_note_lmd(play, "lmd_after_mah", chip);
    if (play->job.adopted && !fault[0] && counted_mah > JOB_MOST_COUNTS * job_mah_per_count(play))
        return job_too_large(play, "it counts as", counted_mah);
    /* Such LEDs are meant to show wear, so the rating decides. */
    if (play->job.adopted)
        job_check_display(play, isnan(rated_mah) ? counted_mah : rated_mah);
    return play_end(play, play->job.cells_bad || fault[0] ? OUTCOME_FAILED : OUTCOME_PASSED,
                    "%s %s", play->job.cells_text.text,
                    fault[0] ? fault
                    : play->job.adopted && health->state == HEALTH_GOOD
                        ? "The chip is good."
                        : "The chip was not tested.");
}

static int parse_verdicts(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Check that neither the cells nor the chip were found wanting");
    return job_parse_true(source, step);
}

const struct step_kind step_adopt = {
    {"adopt", "optional"}, .options_size = sizeof(bool), .parse = parse_adopt, .play = play_adopt};
const struct step_kind step_fits = {
    {"fits"}, .is_check = true, .parse = parse_fits, .play = play_fits};
const struct step_kind step_restore = {{"restore"}, .parse = parse_restore, .play = play_restore};
const struct step_kind step_verdicts = {
    {"verdicts"}, .is_check = true, .parse = parse_verdicts, .play = play_verdicts};
