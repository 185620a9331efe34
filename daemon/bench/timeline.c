/* Takes the gauges, and all that watches them, through time. */
#include <math.h>

#include "daemon/bench/internal.h"

#define AVERAGE_TIME_CONSTANT_S 10.0

static void average(struct inputs_state *inputs, int64_t duration_us)
{
    const double seconds = (double)duration_us / US_PER_S, sr_uv = inputs->pins.sr_uv;

    if (isnan(inputs->average_sr_uv))
        inputs->average_sr_uv = sr_uv;
    inputs->average_sr_uv =
        sr_uv + (inputs->average_sr_uv - sr_uv) * exp(-seconds / AVERAGE_TIME_CONSTANT_S);
    inputs->sr_integral_uvs += sr_uv * seconds;
}

static void pass_time(struct bench *bench, int64_t duration_us, bool chip_has_inputs)
{
    if (bench->now.dut.simulated && chip_has_inputs)
        sim_chip_advance(&bench->dut.sim, &bench->now.inputs.pins, (uint64_t)duration_us);
    bench->dut.out_of_date = true;
    bench->now.time_us += duration_us;
}

int64_t timeline_live(struct bench *bench, int64_t duration_us)
{
    struct inputs_state *inputs = &bench->now.inputs;
    unsigned events;
    const uint64_t passed_us =
        bq_gauge_step(&bench->now.gauge, &inputs->pins, (uint64_t)duration_us, &events);

    compare_advance(bench->compare, &inputs->pins, inputs->temp_known, passed_us);
    average(inputs, (int64_t)passed_us);
    recorder_count(bench, (int64_t)passed_us);
    chart_span_note(&bench->unseen, SERIES_SR, inputs->pins.sr_uv);
    chart_span_note(&bench->unseen, SERIES_SB, inputs->pins.sb_uv);
    pass_time(bench, (int64_t)passed_us, true);
    if (events)
        emu_note_events(bench, events);
    return (int64_t)passed_us;
}

void timeline_skip(struct bench *bench, int64_t duration_us)
{
    struct inputs_state *inputs = &bench->now.inputs;

    if (duration_us <= 0)
        return;
    /* The time before an ADC's first sample is no gap: nothing had been counted yet. */
    if (inputs->simulated || inputs->sampled_ns) {
        compare_skip(bench->compare, (uint64_t)duration_us);
        inputs->gap_us += duration_us;
    }
    inputs->average_sr_uv = NAN;
    bench->emu_rate = (struct nac_rate){0};
    /* When a simulated ADC is lost, the simulated chip still sees the pack, as a real one would. */
    pass_time(bench, duration_us, inputs->simulated);
}

void timeline_observe(struct bench *bench)
{
    if (bench->now.inputs.simulated) {
        sim_refresh(bench);
    } else {
        temperature_refresh(bench, ASSUMED_TEMP_MC);
        interlock_enforce(bench);
    }
    dut_service(bench);
    emu_update(bench);
    records_add_span(bench);
    recorder_take(bench);
}
