/* The step that measures the chip's offset at SR, from what it counts over a while. */
#include <math.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/play.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"

#define MIN_DURATION_S 10

static bool is_free(const struct device_state *device)
{
    const int nac = registers_nac(&device->registers);

    return nac >= COUNTS_PER_HIGH_BYTE && nac < registers_full(&device->registers);
}

/* Whether both counters are free to move either way. */
static int offset_check_state(const struct snapshot *now, struct error *error)
{
    if (!now->inputs.ok || !now->dut.device.valid)
        return error_set(error, "the offset cannot be measured without the inputs and the chip");
    if (!is_free(&now->emu) || !is_free(&now->dut.device))
        return error_set(error, "NAC must be between empty and full to show an offset; charge or "
                                "discharge the pack part of the way, or write NACH on both");
    return 0;
}

static int moved(const struct device_state *before, const struct device_state *after)
{
    return registers_nac(&after->registers) - registers_nac(&before->registers);
}

/* A new object, with a sentence in `message`; or NULL, with the reason there. */
static json_t *offset_view(const struct snapshot *before, const struct snapshot *after,
                           struct error *message)
{
    const double sr_uv = (after->inputs.sr_integral_uvs - before->inputs.sr_integral_uvs) *
                         US_PER_S / (double)(after->time_us - before->time_us);
    struct compare_estimate offset_uv = {.value = NAN, .uncertainty = NAN};

    if (offset_check_state(after, message) < 0)
        return NULL;
    switch (compare_offset_between(&before->compare, &after->compare, &offset_uv)) {
    case COMPARE_OFFSET_SPOILED:
        error_set(message, "a valid charge or a gap in the inputs spoiled the measurement; use a "
                           "small, steady discharge");
        return NULL;
    case COMPARE_OFFSET_NOT_COUNTED:
        error_set(message, "the chip did not count; raise the current, or compare to find a fault");
        return NULL;
    case COMPARE_OFFSET_IN_DEAD_BAND:
        error_set(message,
                  "The chip counted nothing, so its offset is inside its dead band. To put "
                  "a figure on it, draw a steady 1 mV across the sense resistor.");
        break;
    case COMPARE_OFFSET_FOUND:
        error_set(message, "The chip's offset is %ld uV, give or take %.0f.",
                  lround(offset_uv.value), offset_uv.uncertainty);
    }
    return json_pack("{s:o, s:o, s:o, s:i, s:i}", "offset_uv", json_rounded(offset_uv.value, 1),
                     "uncertainty_uv", json_rounded(offset_uv.uncertainty, 1), "mean_sr_uv",
                     json_rounded(sr_uv, 1), "emu_counts", moved(&before->emu, &after->emu),
                     "dut_counts", moved(&before->dut.device, &after->dut.device));
}

static int parse(const struct step_source *source, struct step *step)
{
    if (step_parse_duration(source, "measure_offset_s", MIN_DURATION_S, step) < 0)
        return -1;
    words_add(&step->sentence, "Measure the chip's offset for %s",
              words_duration(step->duration_us).text);
    return step_require_chip(source, step);
}

static enum outcome measure(struct play *play, const struct step *step)
{
    struct snapshot before;

    if (play_look(play, step->target) < 0 || offset_check_state(&play->now, &play->message) < 0)
        return OUTCOME_ERROR;
    before = play->now;
    if (play_wait(play, step->duration_us) < 0 || play_look(play, step->target) < 0)
        return OUTCOME_ERROR;
    play->figures = offset_view(&before, &play->now, &play->message);
    return play->figures ? OUTCOME_PASSED : OUTCOME_ERROR;
}

const struct step_kind step_measure_offset = {
    {"measure_offset_s"}, .parse = parse, .play = measure};
