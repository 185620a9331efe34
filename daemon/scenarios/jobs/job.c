#include "daemon/scenarios/jobs/job.h"

#include <math.h>

#include "daemon/json/fields.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"
#include "lib/setup/straps.h"
#include "lib/setup/thresholds.h"

#define READ_TRIES 3
#define GOLDEN_RATIO 1.6180339887
/* Real time between words on how far a step has come. Each is written to the disk. */
#define PROGRESS_PERIOD_NS (30 * NS_PER_S)
/* A maker may have moved a bq2050's EDV this far; any further, and VTS is not believed. */
#define VTS_LEAST_SHARE 0.92
#define VTS_MOST_SHARE 1.12
#define LED_SHARE 0.2 /* of full: what one of five LEDs stands for */

double job_mah(const struct play *play)
{
    return pack_current_ma(&play->now.pack, play->now.inputs.sr_integral_uvs) / S_PER_HOUR;
}

double job_current_ma(const struct play *play)
{
    return pack_current_ma(&play->now.pack, play->now.inputs.pins.sr_uv);
}

double job_cell_v(const struct play *play)
{
    return pack_cell_v(&play->now.pack, play->now.inputs.pins.sb_uv);
}

double job_seconds(const struct play *play)
{
    return (double)(play->now.time_us - play->now.run.began_us) / US_PER_S;
}

double job_mah_per_count(const struct play *play)
{
    return setup_mah_per_count(&play->now.gauge.config, &play->now.pack.wiring);
}

bool job_is_nickel(const struct play *play)
{
    return play->now.pack.chemistry != CHEMISTRY_LI_ION;
}

double job_end_cell_v(const struct play *play)
{
    const struct snapshot *now = &play->now;
    const uint8_t vts = now->gauge.chip == now->pack.chip ? now->emu.registers.value[BQ_VTS] : 0;
    const double usual_v = thresholds_end_cell_v(now->pack.chip, 0);
    const double set_v = thresholds_end_cell_v(now->pack.chip, vts);

    return set_v >= VTS_LEAST_SHARE * usual_v && set_v <= VTS_MOST_SHARE * usual_v ? set_v
                                                                                   : usual_v;
}

int job_wait(struct play *play, double seconds)
{
    const double share = 0.5 + fmod(++play->job.looks * GOLDEN_RATIO, 1);

    return play_wait(play, llround(seconds * share * US_PER_S));
}

const struct output_state *job_output(const struct play *play, const char *name)
{
    struct error ignored; /* the step's parser has required it */

    return &play->now.outputs[snapshot_find_output(&play->now, name, &ignored)];
}

int job_wait_with(struct play *play, const char *output, double seconds)
{
    const struct output_state *state = job_output(play, output);

    if (job_wait(play, seconds) < 0)
        return -1;
    if (state->on)
        return 0;
    return error_set(&play->message, "the %s went off: %s", output, state->reason);
}

bool job_should_tell(const struct play *play, int64_t *due_ns)
{
    if (play->now.taken_ns < *due_ns)
        return false;
    *due_ns = play->now.taken_ns + PROGRESS_PERIOD_NS;
    return true;
}

/* One spoilt frame must not cost a job of hours. */
const struct bq_registers *job_read_chip(struct play *play)
{
    if (snapshot_require_chip(&play->now, &play->message) < 0)
        return NULL;
    for (int tries = 0; tries < READ_TRIES; tries++) {
        if (play_look(play, TARGET_DUT) < 0)
            continue;
        if (play->now.dut.device.valid)
            return &play->now.dut.device.registers;
        error_set(&play->message, "the chip does not answer");
    }
    return NULL;
}

double job_note_lmd(struct play *play, const char *key, const struct bq_registers *chip)
{
    const double mah = registers_full(chip) * job_mah_per_count(play);

    play_result(play, key, json_rounded(mah, 1));
    return mah;
}

enum outcome job_too_large(struct play *play, const char *what, double mah)
{
    const struct pack *pack = &play->now.pack;
    struct straps_chooser chooser = {pack->chip, pack->wiring.sense_mohm, .capacity_mah = mah};
    const struct straps_choice *best = &chooser.choices[0];
    char straps[SETUP_STRAPS_TEXT_SIZE];
    struct words remedy = {""};

    straps_rank(&chooser);
    setup_format_straps(pack->chip, &best->straps, straps);
    words_add(&remedy, "Strap it %s", straps);
    if (chooser.fits)
        words_add(&remedy, ", for %.0f mAh", best->mah);
    else
        words_add(&remedy, " and fit a sense resistor of %.3g mOhm", best->exact_sense_mohm);
    return play_end(play, OUTCOME_FAILED,
                    "The pack is too large for its gauge: %s %.0f mAh, and with these straps and "
                    "%g mOhm the %s counts to %.0f mAh. %s.",
                    what, mah, pack->wiring.sense_mohm, pack->chip->name,
                    UINT8_MAX * COUNTS_PER_HIGH_BYTE * job_mah_per_count(play), remedy.text);
}

void job_check_display(struct play *play, double mah)
{
    const struct pack *pack = &play->now.pack;
    struct straps_chooser chooser = {pack->chip, pack->wiring.sense_mohm, .capacity_mah = mah,
                                     .display = STRAPS_RELATIVE};
    char straps[SETUP_STRAPS_TEXT_SIZE];
    struct words warning = {""};

    if (play->now.gauge.config.absolute && fabs(mah / pack_pfc_mah(pack) - 1) > LED_SHARE) {
        words_add(&warning,
                  "the LEDs are strapped to show full at %.0f mAh, whatever the gauge learns, "
                  "which does not suit a pack of %.0f mAh",
                  pack_pfc_mah(pack), mah);
        straps_rank(&chooser);
    }
    for (size_t i = 0; i < chooser.count; i++)
        if (chooser.choices[i].most_mah >= mah) {
            setup_format_straps(pack->chip, &chooser.choices[i].straps, straps);
            words_add(&warning, ". Strap it %s for LEDs that follow what it learns", straps);
            break;
        }
    play_warn_of(play, WARNING_DISPLAY, warning.text);
}

int job_parse_true(const struct step_source *source, const struct step *step)
{
    if (json_is_true(source->value))
        return 0;
    return error_set(source->error, "\"%s\" must be true", step->kind->keys[0]);
}

int job_parse_optional(const struct step_source *source, struct step *step)
{
    bool *optional = step->options;

    if (job_parse_true(source, step) < 0 ||
        field_bool(source->object, "optional", optional, source->error) < 0)
        return -1;
    return *optional ? 0 : step_require_chip(source, step);
}
