/* The bench's thread: its start, its loop and its end. */
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "daemon/bench/internal.h"

/* With an ADC this bounds how late the interlocks act. */
#define ADC_TICK_NS (50 * NS_PER_MS)
#define SIM_TICK_NS (100 * NS_PER_MS)
#define REOPEN_PERIOD_NS NS_PER_S
#define SAVE_PERIOD_NS (30 * NS_PER_S)

static void open_hardware(struct bench *bench)
{
    outputs_open(bench);
    lamps_open(bench);
    dut_open(bench);
    emu_open_slave(bench);
}

static void sleep_until(struct bench *bench, int64_t wake_ns)
{
    const int64_t now_ns = clock_now_ns(), wait_ns = wake_ns > now_ns ? wake_ns - now_ns : 0;
    const struct timespec wait = clock_timespec(wait_ns);
    struct pollfd wake = {.fd = bench->wake_fd, .events = POLLIN};
    eventfd_t count;

    if (ppoll(&wake, 1, &wait, NULL) > 0)
        eventfd_read(bench->wake_fd, &count);
}

/* Time catches up first, so that each command acts at the moment it came. Returns when to wake. */
static int64_t take_turn(struct bench *bench, struct command_list *commands)
{
    const bool simulated = bench->now.inputs.simulated;
    const int64_t now_ns = clock_now_ns();
    struct command *command;
    int64_t wake_ns = now_ns + (simulated ? SIM_TICK_NS : ADC_TICK_NS);

    if (simulated)
        clock_run(bench, now_ns);
    else
        adc_drain(bench, now_ns);
    emu_serve_slave(bench);
    outputs_release_button(bench, now_ns);
    timeline_observe(bench);
    clock_finish_waits(bench);
    while ((command = list_pop(commands))) {
        dispatch(bench, command);
        timeline_observe(bench);
    }
    problems_review(bench);
    if (now_ns - bench->saved_ns >= SAVE_PERIOD_NS)
        persist_save(bench);
    wake_ns = least(wake_ns, lamps_update(bench, now_ns));
    return simulated ? least(wake_ns, clock_next_wake_ns(bench, now_ns)) : wake_ns;
}

static void let_go(struct bench *bench, struct command_list *unserved)
{
    struct error reason;

    error_set_kind(&reason, ERROR_BUSY, "the daemon is stopping");
    outputs_close(bench);
    if (bench->now.run.active)
        run_end(bench, NULL);
    lamps_close(bench);
    dut_close(bench, &reason);
    emu_serve_slave(bench);
    dq_slave_close(bench->slave);
    bench->slave = NULL;
    calibration_abort(bench, &reason);
    bench_fail_all(bench, &bench->clock.waiting, &reason);
    bench_fail_all(bench, unserved, &reason);
    bench->state_changed = true;
    bench->now.alive = false;
    bench_publish(bench);
}

static void *run(void *context)
{
    struct bench *bench = context;
    struct command_list commands;
    int64_t opened_ns = bench->started_ns;

    while (mailbox_collect(&bench->mailbox, &commands)) {
        const bool had_commands = commands.count > 0;
        const int64_t wake_ns = take_turn(bench, &commands);

        /* A wait that has only just begun has nothing to show yet, and a scenario makes many. */
        if (had_commands && bench->finished.count == 0 && clock_is_advancing(bench))
            continue;
        bench_publish(bench);
        if (bench->now.taken_ns - opened_ns >= REOPEN_PERIOD_NS) {
            opened_ns = bench->now.taken_ns;
            open_hardware(bench);
        }
        sleep_until(bench, wake_ns);
    }
    let_go(bench, &commands);
    return NULL;
}

static void set_first_state(struct bench *bench)
{
    const struct settings *settings = bench->settings;
    struct snapshot *now = &bench->now;

    bench->started_ns = bench->saved_ns = clock_now_ns();
    bench->clock.ticked_ns = bench->adc.heard_ns = bench->started_ns;
    now->alive = true;
    now->started_unix_s = clock_unix_s();
    now->speed = settings->clock_speed;
    now->pack = settings->pack;
    now->inputs.simulated = settings->simulated;
    now->inputs.age_s = now->dut.age_s = now->restart_gap_s = NAN;
    now->inputs.average_sr_uv = NAN;
    now->inputs.pins.temp_mc = ASSUMED_TEMP_MC;
    now->inputs.front_end = settings->front_end;
    now->dut.present = settings->host.mode != DQ_OFF;
    now->dut.simulated = settings->host.mode == DQ_SIMULATED;
    now->dut.link = DQ_LINK_NO_REPLY; /* until the chip has answered */
    now->has_slave = settings->slave.mode == DQ_ON_GPIO;
    chart_span_clear(&bench->unseen, 0);
    outputs_init(bench);
}

static int start_parts(struct bench *bench, struct error *error)
{
    const struct settings *settings = bench->settings;
    struct command_list none = {0};

    bench->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    bench->compare = compare_new();
    if (bench->wake_fd < 0 || !bench->compare)
        return error_set_kind(error, ERROR_INTERNAL, "cannot start the bench: %s", strerror(errno));
    set_first_state(bench);
    if (persist_restore(bench, error) < 0)
        return -1;
    if (settings->temperature.source == TEMP_FILE &&
        !(bench->thermometer = thermometer_start(settings->temperature.file, error)))
        return -1;
    if (!settings->simulated && !(bench->adc.sampler = sampler_start(&settings->adc, error)))
        return -1;
    calibration_restore(bench);
    open_hardware(bench);
    timeline_observe(bench);
    take_turn(bench, &none);
    bench_publish(bench);
    /* A simulated clock may keep the thread busy for long, which no real-time thread may be. */
    if (thread_start(&bench->thread, "bench", settings->simulated ? THREAD_NORMAL : THREAD_BENCH,
                     run, bench, error) == 0)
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
    mailbox_init(&bench->mailbox);
    if (start_parts(bench, error) == 0)
        return bench;
    bench_free(bench);
    return NULL;
}

void bench_stop(struct bench *bench)
{
    if (!bench)
        return;
    mailbox_close(bench);
    thread_join(&bench->thread);
}

void bench_free(struct bench *bench)
{
    if (!bench)
        return;
    replay_end(bench);
    sampler_stop(bench->adc.sampler);
    thermometer_stop(bench->thermometer);
    compare_free(bench->compare);
    if (bench->wake_fd >= 0)
        close(bench->wake_fd);
    free(bench);
}
