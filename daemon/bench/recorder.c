#include "daemon/bench/recorder.h"

static void begin_interval(struct recorder *recorder)
{
    recorder->counted_us = 0;
    recorder->sr_sum = 0;
    recorder->wanted = recorder->state_changed = false;
    chart_span_clear(&recorder->extremes, 0);
}

void recorder_start(struct recorder *recorder, int64_t time_us, int64_t period_us,
                    int64_t length_us)
{
    begin_interval(recorder);
    recorder->on = recorder->state_changed = true;
    recorder->period_us = period_us;
    recorder->began_us = recorder->due_us = time_us;
    recorder->end_us = length_us ? time_us + length_us : NEVER;
}

void recorder_count(struct recorder *recorder, const struct bq_inputs *pins, int64_t duration_us)
{
    if (!recorder->on)
        return;
    recorder->counted_us += duration_us;
    recorder->sr_sum += (double)pins->sr_uv * (double)duration_us;
    chart_span_note(&recorder->extremes, SERIES_SR, pins->sr_uv);
    chart_span_note(&recorder->extremes, SERIES_SB, pins->sb_uv);
}

void recorder_mark(struct recorder *recorder)
{
    recorder->wanted = true;
}

void recorder_mark_state(struct recorder *recorder)
{
    recorder->wanted = recorder->state_changed = true;
}

void recorder_end(struct recorder *recorder, int64_t time_us)
{
    recorder->on &= recorder->counted_us > 0 || recorder_due_us(recorder, time_us) <= time_us;
    recorder->end_us = time_us;
}

int64_t recorder_due_us(const struct recorder *recorder, int64_t time_us)
{
    if (!recorder->on)
        return NEVER;
    return recorder->wanted ? time_us : time_earlier(recorder->due_us, recorder->end_us);
}

bool recorder_take(struct recorder *recorder, int64_t time_us, const struct bq_gauge *gauge,
                   struct sample *sample)
{
    const struct chart_span *extremes = &recorder->extremes;

    if (time_us < recorder_due_us(recorder, time_us))
        return false;
    *sample = (struct sample){
        .time_us = time_us - recorder->began_us,
        .has_mean = recorder->counted_us > 0,
        .sr_min_uv = extremes->min[SERIES_SR],
        .sr_max_uv = extremes->max[SERIES_SR],
        .sb_min_uv = extremes->min[SERIES_SB],
        .sb_max_uv = extremes->max[SERIES_SB],
    };
    bq_gauge_registers(gauge, &sample->emu);
    if (sample->has_mean)
        sample->sr_mean_uv = recorder->sr_sum / (double)recorder->counted_us;
    if (recorder->state_changed)
        sample->state_size = bq_gauge_save(gauge, sample->state);
    begin_interval(recorder);
    if (time_us >= recorder->due_us)
        recorder->due_us +=
            ((time_us - recorder->due_us) / recorder->period_us + 1) * recorder->period_us;
    recorder->on = time_us < recorder->end_us;
    return true;
}
