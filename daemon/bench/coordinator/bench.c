/* The bench's thread: its start, its loop and its end. */
#include <math.h>
#include <stdlib.h>

#include "daemon/bench/coordinator/state.h"

#define REOPEN_PERIOD_NS NS_PER_S

static void open_hardware(struct bench *bench)
{
    outputs_open(&bench->outputs);
    lamps_open(&bench->lamps, bench->settings, &bench->journal);
    dut_open(&bench->dut);
    emu_open_slave(&bench->emu, bench->settings, bench->mailbox.wake_fd);
}

static struct servo_front_end front_end_of(const struct bench *bench)
{
    const struct front_end front_end = calibration_front_end(&bench->calibration);

    return (struct servo_front_end){front_end.sr_scale, front_end.sr_offset_uv, front_end.sb_scale};
}

static void serve_stimulus(struct bench *bench)
{
    struct stimulus *stimulus = &bench->stimulus;
    const bool was_stopped = stimulus->state.servo.state == LOOP_STOPPED;

    if (!stimulus->kind->service)
        return;
    stimulus->kind->service(stimulus, bench->clock.time_us, front_end_of(bench));
    run_watch_stimulus(bench, was_stopped);
}

/* A DAC shares the ADC's bus and thread. */
static int open_stimulus_and_source(struct bench *bench, struct error *error)
{
    struct stimulus *stimulus = &bench->stimulus;
    struct source *source = &bench->source;

    if (stimulus->kind->open && stimulus->kind->open(stimulus, front_end_of(bench), error) < 0)
        return -1;
    source->observer = stimulus->observer;
    return source->kind->open ? source->kind->open(source, error) : 0;
}

/* Time catches up first, so that each command acts at the moment it came. Returns when to wake. */
static int64_t take_turn(struct bench *bench, struct command_list *commands)
{
    const int64_t now_ns = bench->journal.now_ns = clock_now_ns();
    struct command *command;

    timeline_run(bench, now_ns);
    gauges_take_slave_writes(bench);
    outputs_release_button(&bench->outputs, now_ns);
    dispatch_watch_lease(bench, now_ns);
    timeline_observe(bench);
    bench_clock_finish_waits(&bench->clock);
    while ((command = command_list_pop(commands))) {
        dispatch_command(bench, command);
        timeline_observe(bench);
    }
    serve_stimulus(bench);
    review_bench(bench);
    return time_earlier(
        timeline_wake_ns(bench, now_ns),
        lamps_show(&bench->lamps, bench->emu.gauge.chip, &bench->emu.device, now_ns));
}

static void let_go(struct bench *bench, struct command_list *unserved)
{
    struct error reason;

    error_set_kind(&reason, ERROR_BUSY, "the daemon is stopping");
    outputs_close(&bench->outputs);
    stimulus_rest(&bench->stimulus);
    if (bench->run.active)
        run_end(bench, NULL);
    lamps_close(&bench->lamps);
    dut_close(&bench->dut, &reason);
    gauges_take_slave_writes(bench);
    emu_close_slave(&bench->emu);
    calibration_abort(&bench->calibration, &reason);
    bench_clock_cancel_waits(&bench->clock, true, &reason);
    bench_clock_cancel_waits(&bench->clock, false, &reason);
    mailbox_fail_all(&bench->mailbox, unserved, &reason);
    bench->state_changed = true;
    publish_snapshot(bench, false);
}

static void *run(void *context)
{
    struct bench *bench = context;
    struct command_list commands;
    int64_t opened_ns = bench->journal.now_ns;

    while (mailbox_collect(&bench->mailbox, &commands)) {
        const bool had_commands = commands.count > 0;
        const int64_t wake_ns = take_turn(bench, &commands);

        /* A wait that has only just begun has nothing to show yet, and a scenario makes many. */
        if (had_commands && bench->mailbox.finished.count == 0 &&
            bench_clock_is_driven(&bench->clock))
            continue;
        publish_snapshot(bench, true);
        if (bench->shown.taken_ns - opened_ns >= REOPEN_PERIOD_NS) {
            opened_ns = bench->shown.taken_ns;
            open_hardware(bench);
        }
        mailbox_sleep(&bench->mailbox, wake_ns - clock_now_ns());
    }
    let_go(bench, &commands);
    return NULL;
}

static void init_modules(struct bench *bench, int64_t now_ns)
{
    const struct settings *settings = bench->settings;
    struct journal *journal = &bench->journal;

    journal_init(journal);
    journal->now_ns = bench->saved_ns = now_ns;
    bench->started = date_now();
    recent_init(&bench->recent);
    bench_clock_init(&bench->clock, settings->clock_speed, &bench->mailbox, now_ns);
    model_init(&bench->model, journal);
    calibration_init(&bench->calibration, settings, &bench->mailbox, journal);
    source_init(&bench->source, settings, journal, &bench->model, &bench->calibration, now_ns);
    stimulus_init(&bench->stimulus, settings, &bench->mailbox, &bench->model);
    outputs_init(&bench->outputs, settings, bench->stimulus.kind->models_power, journal);
    emu_init(&bench->emu, journal);
    dut_init(&bench->dut, settings, &bench->mailbox, journal, &bench->recent);
    chart_span_clear(&bench->unseen, 0);
}

static int start(struct bench *bench, struct error *error)
{
    const int64_t now_ns = clock_now_ns();
    struct source *source = &bench->source;
    struct command_list none = {0};

    if (mailbox_init(&bench->mailbox, error) < 0)
        return -1;
    init_modules(bench, now_ns);
    bench->compare = compare_new();
    if (!bench->compare)
        return error_no_memory(error);
    if (persist_restore(bench, error) < 0 ||
        temperature_open(&bench->temperature, bench->settings, &bench->journal, now_ns, error) <
            0 ||
        open_stimulus_and_source(bench, error) < 0)
        return -1;
    open_hardware(bench);
    timeline_observe(bench);
    take_turn(bench, &none);
    publish_snapshot(bench, true);
    /* A free clock may keep the thread busy for long, which no real-time thread may be. */
    if (thread_start(&bench->thread, "bench",
                     source->kind->free_clock ? THREAD_NORMAL : THREAD_BENCH, run, bench,
                     error) == 0)
        return 0;
    let_go(bench, &none);
    return -1;
}

struct bench *bench_start(const struct settings *settings, struct store *store, struct error *error)
{
    struct bench *bench = calloc(1, sizeof(*bench));

    if (!bench) {
        error_no_memory(error);
        return NULL;
    }
    bench->settings = settings;
    bench->store = store;
    if (start(bench, error) == 0)
        return bench;
    bench_free(bench);
    return NULL;
}

void bench_stop(struct bench *bench)
{
    if (!bench)
        return;
    mailbox_close(&bench->mailbox);
    thread_join(&bench->thread);
}

void bench_free(struct bench *bench)
{
    if (!bench)
        return;
    if (bench->source.kind && bench->source.kind->close)
        bench->source.kind->close(&bench->source);
    if (bench->stimulus.kind && bench->stimulus.kind->close)
        bench->stimulus.kind->close(&bench->stimulus);
    model_free(&bench->model);
    temperature_close(&bench->temperature);
    compare_free(bench->compare);
    mailbox_free(&bench->mailbox);
    free(bench);
}
