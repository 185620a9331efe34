/* Takes the gauges, and all that watches them, through time. */
#include <math.h>

#include "daemon/bench/coordinator/state.h"

#define AVERAGE_TIME_CONSTANT_S 10.0
/* After this much work on a free clock, commands and readers get their turn. */
#define SLICE_NS (20 * NS_PER_MS)
#define STEPS_PER_CLOCK_CHECK 64
/* A long advance is looked at this often on the way, but little more often than a real wire could.
 */
#define LOOKS_PER_ADVANCE 64
#define LEAST_LOOK_US (2 * US_PER_S)
#define WAIT_FOR_STORE_NS (2 * NS_PER_MS)

static struct measurements measure(const struct bench *bench, struct bq_inputs pins)
{
    return (struct measurements){.ok = bench->inputs.ok,
                                 .clipped = bench->inputs.clipped,
                                 .cell_v = pack_cell_v(&bench->pack, pins.sb_uv),
                                 .current_ma = pack_current_ma(&bench->pack, pins.sr_uv),
                                 .has_sensor = bench->temperature.has_sensor,
                                 .sensor_ok = bench->temperature.sensor_ok,
                                 .temp_c = bench->temperature.sensor_mc / 1e3};
}

struct output_conditions timeline_conditions(const struct bench *bench)
{
    const struct bq_inputs pins = bench->inputs.pins;
    struct output_conditions conditions = {.time_us = bench->clock.time_us,
                                           .limits = &bench->limits,
                                           .measured = measure(bench, pins),
                                           .calibrated = bench->calibration.calibrated};

    if (conditions.calibrated)
        conditions.uncalibrated = measure(bench, calibration_undo(&bench->calibration, pins));
    return conditions;
}

static void read_inputs(struct bench *bench)
{
    const struct source_reading *reading = &bench->source.reading;
    const struct model *model = &bench->model;
    struct inputs_state *inputs = &bench->inputs;

    if (bench->outputs.changed) {
        bench->outputs.changed = false;
        bench->stimulus.kind->power(&bench->stimulus, outputs_power(&bench->outputs));
        recorder_mark(&bench->recorder);
    }
    bench->source.kind->refresh(&bench->source, bench->clock.time_us);
    temperature_refresh(&bench->temperature, reading->pins.temp_mc,
                        model->held[INPUT_TEMP] ? &model->held_values[INPUT_TEMP] : NULL,
                        &bench->dut.state.device, bench->journal.now_ns);
    if (reading->ok != inputs->ok)
        dut_pass_time(&bench->dut, NULL, 0);
    if (reading->ok != inputs->ok || model->mode != inputs->mode)
        recorder_mark(&bench->recorder);
    inputs->ok = reading->ok;
    inputs->clipped = reading->clipped;
    inputs->mode = model->mode;
    inputs->pins = reading->pins;
    inputs->pins.temp_mc = bench->temperature.temp_mc;
    inputs->temp_known = bench->temperature.known;
}

/* The interlock sees every value before anything else does. */
static void sense(struct bench *bench)
{
    struct output_conditions conditions;

    replay_follow(bench);
    read_inputs(bench);
    conditions = timeline_conditions(bench);
    if (outputs_enforce(&bench->outputs, &conditions)) {
        bench->clock.wake_run = true;
        read_inputs(bench);
    }
}

static void average(struct inputs_state *inputs, int64_t duration_us)
{
    const double seconds = (double)duration_us / US_PER_S, sr_uv = inputs->pins.sr_uv;

    if (isnan(inputs->average_sr_uv))
        inputs->average_sr_uv = sr_uv;
    inputs->average_sr_uv =
        sr_uv + (inputs->average_sr_uv - sr_uv) * exp(-seconds / AVERAGE_TIME_CONSTANT_S);
    inputs->sr_integral_uvs += sr_uv * seconds;
}

/* Holds the present inputs for up to `duration_us`, or until an event. Returns the time passed. */
static int64_t count(struct bench *bench, int64_t duration_us)
{
    struct inputs_state *inputs = &bench->inputs;
    bool eventful;
    const int64_t passed_us = emu_step(&bench->emu, &inputs->pins, duration_us, &eventful);

    compare_advance(bench->compare, &inputs->pins, inputs->temp_known, (uint64_t)passed_us);
    average(inputs, passed_us);
    recorder_count(&bench->recorder, &inputs->pins, passed_us);
    totals_count(&bench->recent.counted, inputs->pins.sr_uv, inputs->pins.sb_uv,
                 inputs->temp_known ? (double)inputs->pins.temp_mc : NAN, passed_us);
    chart_span_note(&bench->unseen, SERIES_SR, inputs->pins.sr_uv);
    chart_span_note(&bench->unseen, SERIES_SB, inputs->pins.sb_uv);
    if (eventful) {
        bench->state_changed = true;
        recorder_mark(&bench->recorder);
    }
    return passed_us;
}

/* Time passes with no inputs. */
static int64_t skip(struct bench *bench, int64_t duration_us)
{
    /* The time before an ADC's first sample is no gap: nothing had been counted yet. */
    if (bench->source.reading.counted) {
        compare_skip(bench->compare, (uint64_t)duration_us);
        bench->inputs.gap_us += duration_us;
    }
    bench->inputs.average_sr_uv = NAN;
    emu_skip(&bench->emu);
    return duration_us;
}

static void step(struct bench *bench, int64_t duration_us)
{
    const struct source_reading *reading = &bench->source.reading;
    const int64_t passed_us = (bench->inputs.ok ? count : skip)(bench, duration_us);
    const struct compare_report *compare = compare_get_report(bench->compare);
    struct bq_inputs at_chip = reading->at_chip;

    at_chip.temp_mc = bench->inputs.pins.temp_mc;
    dut_pass_time(&bench->dut, reading->chip_sees ? &at_chip : NULL, passed_us);
    if (compare->verdict == COMPARE_NO_DATA && !compare->pending)
        bench->unwatched_us += passed_us;
    bench->journal.time_us = bench->clock.time_us += passed_us;
    if (bench->source.kind->pass)
        bench->source.kind->pass(&bench->source, passed_us);
    sense(bench);
}

void timeline_observe(struct bench *bench)
{
    sense(bench);
    judge_service(bench);
    gauges_take_slave_writes(bench);
    emu_show(&bench->emu, bench->clock.time_us);
    record_history(bench);
    record_run(bench);
}

/* Real time cannot wait for the disk, but a free clock can. */
static bool waits_for_store(struct bench *bench)
{
    return bench->source.kind->free_clock && bench->recorder.on && store_is_behind(bench->store);
}

/* The next moment at which a row or an interlock needs the bench to stop. */
static int64_t next_stop_us(const struct bench *bench)
{
    return time_earlier(recorder_due_us(&bench->recorder, bench->clock.time_us),
                        outputs_deadline_us(&bench->outputs, &bench->limits));
}

void timeline_run(struct bench *bench, int64_t now_ns)
{
    const struct source_kind *kind = bench->source.kind;
    const int64_t *time_us = &bench->clock.time_us;
    const int64_t target_us =
        kind->free_clock ? bench_clock_target_us(&bench->clock, now_ns) : NEVER;
    const int64_t share_us = (target_us - *time_us) / LOOKS_PER_ADVANCE;
    const int64_t piece_us = share_us > LEAST_LOOK_US ? share_us : LEAST_LOOK_US;
    int64_t look_us = *time_us + piece_us, until_us;

    if (waits_for_store(bench))
        return;
    for (unsigned steps = 1; *time_us < target_us && !bench_clock_must_wake_run(&bench->clock);
         steps++) {
        const enum source_news news = kind->next(&bench->source, *time_us, now_ns, &until_us);

        if (news == SOURCE_DRY)
            break;
        if (news == SOURCE_FRESH)
            sense(bench);
        until_us = time_earlier(time_earlier(until_us, next_stop_us(bench)),
                                time_earlier(target_us, look_us));
        if (until_us > *time_us)
            step(bench, until_us - *time_us);
        if (*time_us < target_us &&
            *time_us >= time_earlier(look_us, recorder_due_us(&bench->recorder, *time_us))) {
            timeline_observe(bench);
            look_us = *time_us + piece_us;
        }
        if (kind->free_clock && steps % STEPS_PER_CLOCK_CHECK == 0 &&
            (clock_now_ns() - now_ns > SLICE_NS || waits_for_store(bench)))
            break;
    }
}

int64_t timeline_wake_ns(struct bench *bench, int64_t now_ns)
{
    const int64_t tick_ns = now_ns + bench->source.kind->tick_ns;

    if (!bench->source.kind->free_clock)
        return tick_ns;
    if (bench_clock_is_driven(&bench->clock) && waits_for_store(bench))
        return clock_now_ns() + WAIT_FOR_STORE_NS;
    return time_earlier(tick_ns, bench_clock_wake_ns(&bench->clock, now_ns));
}
