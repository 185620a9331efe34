/* Takes a run's rows: one each period, and one wherever something changed. */
#include "daemon/bench/internal.h"

static void begin_interval(struct recorder *recorder)
{
    recorder->counted_us = 0;
    recorder->sr_sum = 0;
    recorder->wanted = recorder->state_changed = false;
    chart_span_clear(&recorder->extremes, 0);
}

void recorder_start(struct bench *bench, int64_t period_us, int64_t length_us)
{
    struct recorder *recorder = &bench->recorder;

    begin_interval(recorder);
    recorder->on = recorder->state_changed = true;
    recorder->period_us = period_us;
    recorder->due_us = bench->now.time_us;
    recorder->end_us = length_us ? bench->now.time_us + length_us : NEVER;
}

void recorder_count(struct bench *bench, int64_t duration_us)
{
    const struct bq_inputs *pins = &bench->now.inputs.pins;
    struct recorder *recorder = &bench->recorder;

    if (!recorder->on)
        return;
    recorder->counted_us += duration_us;
    recorder->sr_sum += (double)pins->sr_uv * (double)duration_us;
    chart_span_note(&recorder->extremes, SERIES_SR, pins->sr_uv);
    chart_span_note(&recorder->extremes, SERIES_SB, pins->sb_uv);
}

int64_t recorder_due_us(const struct bench *bench)
{
    const struct recorder *recorder = &bench->recorder;

    if (!recorder->on)
        return NEVER;
    if (recorder->wanted)
        return bench->now.time_us;
    return least(recorder->due_us, recorder->end_us);
}

static void fill_sample(const struct bench *bench, struct sample *sample)
{
    const struct snapshot *now = &bench->now;
    const struct recorder *recorder = &bench->recorder;

    *sample = (struct sample){
        .time_us = now->time_us - now->run.began_us,
        .inputs_ok = now->inputs.ok,
        .temp_known = now->inputs.temp_known,
        .inputs = now->inputs.pins,
        .has_mean = recorder->counted_us > 0,
        .sr_min_uv = recorder->extremes.min[SERIES_SR],
        .sr_max_uv = recorder->extremes.max[SERIES_SR],
        .sb_min_uv = recorder->extremes.min[SERIES_SB],
        .sb_max_uv = recorder->extremes.max[SERIES_SB],
        .has_dut = now->dut.device.valid,
        .dut = now->dut.device.registers,
        .verdict = compare_get_report(bench->compare)->verdict,
    };
    bq_gauge_registers(&now->gauge, &sample->emu);
    if (sample->has_mean)
        sample->sr_mean_uv = recorder->sr_sum / (double)recorder->counted_us;
    sample->has_allowance = records_nac_allowance(bench, &sample->nac_low, &sample->nac_high);
    if (recorder->state_changed)
        sample->state_size = bq_gauge_save(&now->gauge, sample->state);
}

void recorder_take(struct bench *bench)
{
    struct recorder *recorder = &bench->recorder;
    const int64_t now_us = bench->now.time_us;
    struct sample sample;

    if (now_us < recorder_due_us(bench))
        return;
    fill_sample(bench, &sample);
    store_add_sample(bench->store, &sample);
    begin_interval(recorder);
    if (now_us >= recorder->due_us)
        recorder->due_us +=
            ((now_us - recorder->due_us) / recorder->period_us + 1) * recorder->period_us;
    recorder->on = now_us < recorder->end_us;
}

void recorder_finish(struct bench *bench)
{
    bench->recorder.wanted |= bench->recorder.counted_us > 0;
    recorder_take(bench);
    bench->recorder.on = false;
}
