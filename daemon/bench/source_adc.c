/* An ADC as the source: the bench's time is that of its samples, and gaps are left as gaps. */
#include "daemon/bench/source.h"

/* With the tick, this keeps the interlocks within 0.5 s of the last good sample. */
#define STALE_NS ((SAMPLER_MAX_PERIOD_MS + 100) * NS_PER_MS)
#define SAMPLER_HUNG_NS (5 * NS_PER_S)
#define FIRST_SAMPLE_GRACE_NS NS_PER_S
#define STALLED "The ADC's samples stopped for a while; if this recurs, the machine is overloaded."

static int open_adc(struct source *source, struct error *error)
{
    struct adc_traits traits;

    adc_describe(&source->settings->adc, &traits);
    source->takes_instants = traits.takes_instants;
    source->adc.heard_ns = source->origin_ns;
    source->adc.sampler = sampler_start_observed(&source->settings->adc, source->observer, error);
    return source->adc.sampler ? 0 : -1;
}

static void close_adc(struct source *source)
{
    sampler_stop(source->adc.sampler);
}

/* The front end may have changed since the sample, with the pack or a calibration. */
static void refresh(struct source *source, int64_t time_us)
{
    struct source_reading *reading = &source->reading;

    (void)time_us;
    calibration_apply(source->calibration, &source->adc.sample, &reading->pins);
    reading->at_chip = reading->pins;
    reading->chip_sees = reading->ok;
}

static void lose(struct source *source, bool clipped, const char *cause)
{
    struct error reason;

    source->reading.ok = false;
    source->reading.clipped = clipped;
    journal_problem(source->journal, PROBLEM_INPUTS, cause);
    error_set_kind(&reason, ERROR_CONFLICT, "the inputs failed while calibrating: %s", cause);
    calibration_abort(source->calibration, &reason);
}

static void resume(struct source *source)
{
    source->adc.resuming = source->reading.clipped = false;
    source->reading.ok = source->reading.counted = true;
    journal_problem(source->journal, PROBLEM_INPUTS, "");
}

static void take_good(struct source *source, const struct adc_sample *sample)
{
    if (source->reading.ok && sample->time_ns - source->reading.sampled_ns > STALE_NS)
        lose(source, false, STALLED);
    source->adc.resuming = !source->reading.ok;
    source->adc.sample = *sample;
    source->reading.sampled_ns = sample->time_ns;
    calibration_take(source->calibration, sample);
}

static void take_bad(struct source *source, const struct adc_sample *sample, int64_t now_ns)
{
    sampler_get_status(source->adc.sampler, &source->sampler_status);
    /* An ADC that is being set up at the start is not a fault to log. */
    if (source->reading.sampled_ns || sample->state == ADC_CLIPPED ||
        now_ns - source->origin_ns > FIRST_SAMPLE_GRACE_NS)
        lose(source, sample->state == ADC_CLIPPED, source->sampler_status.problem);
}

/* With no sample waiting. False if the last one may still be followed by a good one. */
static bool take_silence(struct source *source, int64_t time_us, int64_t now_ns)
{
    const bool was_ok = source->reading.ok;

    sampler_get_status(source->adc.sampler, &source->sampler_status);
    source->alive = now_ns - source->adc.heard_ns < SAMPLER_HUNG_NS;
    if (was_ok && now_ns - source->reading.sampled_ns <= STALE_NS)
        return false;
    if (was_ok)
        lose(source, false, STALLED);
    source->adc.until_us = source_time_us(source, now_ns);
    return was_ok || source->adc.until_us > time_us;
}

static bool take_next(struct source *source, int64_t time_us, int64_t now_ns)
{
    struct adc_sample sample;

    if (source->adc.resuming) {
        resume(source);
        return true;
    }
    if (!sampler_take(source->adc.sampler, &sample))
        return take_silence(source, time_us, now_ns);
    source->adc.heard_ns = sample.time_ns;
    source->adc.until_us = source_time_us(source, sample.time_ns);
    if (sample.state == ADC_OK)
        take_good(source, &sample);
    else
        take_bad(source, &sample, now_ns);
    return true;
}

static enum source_news next(struct source *source, int64_t time_us, int64_t now_ns,
                             int64_t *until_us)
{
    enum source_news news = SOURCE_SAME;

    if (source->adc.until_us <= time_us)
        news = take_next(source, time_us, now_ns) ? SOURCE_FRESH : SOURCE_DRY;
    *until_us = source->adc.until_us;
    return news;
}

const struct source_kind source_adc = {
    .name = "measured",
    .measures = true,
    .calibrates = true,
    .tick_ns = 50 * NS_PER_MS,
    .open = open_adc,
    .close = close_adc,
    .refresh = refresh,
    .next = next,
};
