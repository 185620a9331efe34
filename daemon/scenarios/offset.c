/* The step that measures the chip's offset at SR, from how far NAC moves against the emulation's.
 */
#include <math.h>
#include <stdlib.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/play.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"

#define MIN_DURATION_S 10
#define US_PER_HOUR (3600.0 * US_PER_S)
/* Each of the two counters may be nearly a count further on than it reads. */
#define COUNT_DOUBT 2
/* The data sheet's, which looks like an offset when current flows. */
#define GAIN_TOLERANCE 0.04
/* The lowest factor of any chip is 0.65, so a gauge that moved less than this was not counting. */
#define LEAST_FACTOR 0.5
/* A chip that counts on its offset alone does so at a factor that is not known here. */
#define FACTOR_DOUBT 0.35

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

static bool jumped(const struct device_state *before, const struct device_state *after)
{
    return before->registers.value[BQ_CPI] != after->registers.value[BQ_CPI];
}

/* A new object, with a sentence in `message`; or NULL, with the reason there. */
static json_t *offset_estimate(const struct snapshot *before, const struct snapshot *after,
                               struct error *message)
{
    const double time_us = (double)(after->time_us - before->time_us);
    const double sr_uv =
        (after->inputs.sr_integral_uvs - before->inputs.sr_integral_uvs) * US_PER_S / time_us;
    /* NAC's change for each microvolt at the pin, before compensation. */
    const double counts_per_uv = -after->gauge.chip->discharge_sign *
                                 after->gauge.config.counts_per_mvh / 1000.0 * time_us /
                                 US_PER_HOUR;
    const int emu = moved(&before->emu, &after->emu);
    const int dut = moved(&before->dut.device, &after->dut.device);
    const double factor = emu / (sr_uv * counts_per_uv);
    const bool counting = fabs(sr_uv * counts_per_uv) > 2 * COUNT_DOUBT && factor >= LEAST_FACTOR;
    const double step_uv = 1 / (counts_per_uv * (counting ? factor : 1));
    double offset_uv = (dut - emu) * step_uv, doubt_uv = COUNT_DOUBT * fabs(step_uv);

    if (offset_check_state(after, message) < 0)
        return NULL;
    if (after->inputs.gap_us != before->inputs.gap_us || jumped(&before->emu, &after->emu) ||
        jumped(&before->dut.device, &after->dut.device)) {
        error_set(message, "a valid charge or a gap in the inputs spoiled the measurement; use a "
                           "small, steady discharge");
        return NULL;
    }
    if (counting && abs(dut) <= COUNT_DOUBT) {
        error_set(message, "the chip did not count; raise the current, or compare to find a fault");
        return NULL;
    }
    if (!counting && abs(dut - emu) <= COUNT_DOUBT) {
        error_set(message,
                  "The chip counted nothing, so its offset is inside its dead band. To put "
                  "a figure on it, draw a steady 1 mV across the sense resistor.");
        offset_uv = doubt_uv = NAN;
    } else {
        doubt_uv += counting ? GAIN_TOLERANCE * fabs(sr_uv) : FACTOR_DOUBT * fabs(offset_uv);
        offset_uv -= counting ? 0 : sr_uv;
        error_set(message, "The chip's offset is %ld uV, give or take %.0f.", lround(offset_uv),
                  doubt_uv);
    }
    return json_pack("{s:o, s:o, s:o, s:i, s:i}", "offset_uv", json_rounded(offset_uv, 1),
                     "uncertainty_uv", json_rounded(doubt_uv, 1), "mean_sr_uv",
                     json_rounded(sr_uv, 1), "emu_counts", emu, "dut_counts", dut);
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
    play->figures = offset_estimate(&before, &play->now, &play->message);
    return play->figures ? OUTCOME_PASSED : OUTCOME_ERROR;
}

const struct step_kind step_measure_offset = {
    {"measure_offset_s"}, .parse = parse, .play = measure};
