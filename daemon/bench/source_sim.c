/* The simulation as the source. */
#include "daemon/bench/source.h"

static void refresh(struct source *source, int64_t time_us)
{
    const struct model_sample sample = model_sample(source->model);
    const bool ok = !source->model->lost && !sample.in_gap;
    struct source_reading *reading = &source->reading;

    if (ok != reading->ok)
        journal_problem(source->journal, PROBLEM_INPUTS,
                        ok ? ""
                        : sample.in_gap
                            ? "The log that is being replayed has a gap here."
                            : "The simulated ADC is unplugged; plug it in again among the inputs.");
    if (ok)
        source->sim.seen_us = time_us;
    source->sim.hold_us = sample.hold_us;
    source->takes_instants = source->model->meter.adc == SIM_ADC_SAMPLING;
    /* When a simulated ADC is lost, the simulated chip still sees the pack, as a real one would. */
    *reading = (struct source_reading){
        .ok = ok,
        .pins = sample.pins,
        .chip_sees = true,
        .at_chip = sample.at_chip,
        .counted = true,
        .age_s = (double)(time_us - source->sim.seen_us) / US_PER_S,
    };
}

static enum source_news next(struct source *source, int64_t time_us, int64_t now_ns,
                             int64_t *until_us)
{
    (void)now_ns;
    *until_us = source->sim.hold_us == NEVER ? NEVER : time_us + source->sim.hold_us;
    return SOURCE_SAME;
}

static void pass(struct source *source, int64_t duration_us)
{
    model_advance(source->model, duration_us);
}

const struct source_kind source_simulated = {
    .name = "simulated",
    .simulated = true,
    .measures = true,
    .free_clock = true,
    .makes_pack = true,
    .tick_ns = 100 * NS_PER_MS,
    .refresh = refresh,
    .next = next,
    .pass = pass,
};
