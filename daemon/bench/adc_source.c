/* The ADC as the source: the bench's time is that of its samples, and gaps are left as gaps. */
#include <math.h>

#include "daemon/bench/internal.h"

/* With the bench's tick, this keeps the interlocks within 0.5 s of the last good sample. */
#define STALE_NS ((SAMPLER_MAX_PERIOD_MS + 100) * NS_PER_MS)
#define SAMPLER_HUNG_NS (5 * NS_PER_S)
#define FIRST_SAMPLE_GRACE_NS NS_PER_S
#define STALLED "The ADC's samples stopped for a while; if this recurs, the machine is overloaded."

static int32_t whole_uv(double uv)
{
    return (int32_t)lround(fmax(fmin(uv, INT32_MAX), -INT32_MAX));
}

static int64_t time_until_us(const struct bench *bench, int64_t time_ns)
{
    return (time_ns - bench->started_ns) / NS_PER_US - bench->now.time_us;
}

static void lose_inputs(struct bench *bench, bool clipped, const char *cause)
{
    struct inputs_state *inputs = &bench->now.inputs;
    const bool was_ok = inputs->ok;
    struct error reason;

    inputs->ok = false;
    inputs->clipped = clipped;
    problem_set(bench, PROBLEM_INPUTS, cause);
    error_set_kind(&reason, ERROR_CONFLICT, "the inputs failed while calibrating: %s", cause);
    calibration_abort(bench, &reason);
    if (was_ok) {
        bench->recorder.wanted = true;
        timeline_observe(bench);
    }
}

static void take_good(struct bench *bench, const struct adc_sample *sample)
{
    struct inputs_state *inputs = &bench->now.inputs;
    const struct front_end *front_end = &inputs->front_end;
    int64_t left_us = time_until_us(bench, sample->time_ns);

    if (inputs->ok && sample->time_ns - inputs->sampled_ns > STALE_NS)
        lose_inputs(bench, false, STALLED);
    if (!inputs->ok)
        timeline_skip(bench, left_us);
    inputs->pins.sr_uv = whole_uv((sample->sr_uv - front_end->sr_offset_uv) * front_end->sr_scale);
    inputs->pins.sb_uv = whole_uv(sample->sb_uv * front_end->sb_scale);
    inputs->sampled_ns = sample->time_ns;
    calibration_take(bench, sample);
    if (inputs->ok) {
        while (left_us > 0)
            left_us -= timeline_live(bench, left_us);
        interlock_enforce(bench);
    } else {
        inputs->ok = bench->recorder.wanted = true;
        inputs->clipped = false;
        problem_set(bench, PROBLEM_INPUTS, "");
    }
    if (bench->now.time_us >= recorder_due_us(bench))
        timeline_observe(bench);
}

static void take_bad(struct bench *bench, const struct adc_sample *sample, int64_t now_ns)
{
    struct inputs_state *inputs = &bench->now.inputs;

    sampler_get_status(bench->adc.sampler, &inputs->sampler);
    /* An ADC that is being set up at the start is not a fault to log. */
    if (inputs->sampled_ns || sample->state == ADC_CLIPPED ||
        now_ns - bench->started_ns > FIRST_SAMPLE_GRACE_NS)
        lose_inputs(bench, sample->state == ADC_CLIPPED, inputs->sampler.problem);
    timeline_skip(bench, time_until_us(bench, sample->time_ns));
}

void adc_drain(struct bench *bench, int64_t now_ns)
{
    struct inputs_state *inputs = &bench->now.inputs;
    struct adc_sample sample;

    while (sampler_take(bench->adc.sampler, &sample)) {
        bench->adc.heard_ns = sample.time_ns;
        if (sample.state == ADC_OK)
            take_good(bench, &sample);
        else
            take_bad(bench, &sample, now_ns);
    }
    sampler_get_status(bench->adc.sampler, &inputs->sampler);
    bench->now.alive = now_ns - bench->adc.heard_ns < SAMPLER_HUNG_NS;
    if (inputs->ok && now_ns - inputs->sampled_ns > STALE_NS)
        lose_inputs(bench, false, STALLED);
    if (!inputs->ok)
        timeline_skip(bench, time_until_us(bench, now_ns));
}
