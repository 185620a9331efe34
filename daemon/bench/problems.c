/* Lasting faults: always in the snapshot, but in the log and the events only as they come and go.
 */
#include <math.h>
#include <string.h>

#include "daemon/bench/internal.h"
#include "daemon/log/log.h"
#include "lib/text/text.h"

/* A fault that comes and goes, such as a loose wire, is reported again only after these. */
#define LOG_AGAIN_NS (600 * NS_PER_S)
#define LOG_OTHER_NS (5 * NS_PER_S)
#define ANNOUNCE_AGAIN_NS NS_PER_S

/* The narrowest dead band of any chip is 200 uV, and it takes a few steps to see where that is. */
#define COARSEST_USEFUL_STEP_UV 100

static bool has_passed(int64_t since_ns, int64_t period_ns)
{
    return since_ns == 0 || clock_now_ns() - since_ns >= period_ns;
}

static void report_start(struct bench *bench, enum problem problem, const char *text)
{
    struct problem_log *log = &bench->problem_logs[problem];
    const bool repeated = strcmp(log->logged, text) == 0;

    if (!log->log_open && has_passed(log->logged_ns, repeated ? LOG_AGAIN_NS : LOG_OTHER_NS)) {
        log_line(LEVEL_WARNING, "%s: %s", problem_names[problem], text);
        text_copy(log->logged, sizeof(log->logged), text);
        log->logged_ns = clock_now_ns();
        log->log_open = true;
    }
    if (!log->event_open && has_passed(log->announced_ns, ANNOUNCE_AGAIN_NS)) {
        bench_event(bench, "problem", "%s", text);
        log->announced_ns = clock_now_ns();
        log->event_open = true;
    }
}

static void report_end(struct bench *bench, enum problem problem)
{
    struct problem_log *log = &bench->problem_logs[problem];

    if (log->log_open)
        log_line(LEVEL_INFO, "%s: in order again", problem_names[problem]);
    if (log->event_open)
        bench_event(bench, "recovered", "In order again: %s.", problem_names[problem]);
    log->log_open = log->event_open = false;
}

void problem_set(struct bench *bench, enum problem problem, const char *text)
{
    text_copy(bench->now.problems[problem], ERROR_TEXT_SIZE, text);
    if (text[0])
        report_start(bench, problem, text);
    else
        report_end(bench, problem);
}

static void review_realtime(struct bench *bench)
{
    const struct snapshot *now = &bench->now;
    const bool refused = (bench->dut.host && !now->dut.simulated && !now->dut.stats.realtime) ||
                         (bench->slave && !now->slave.realtime) ||
                         (bench->adc.sampler && !now->inputs.sampler.realtime);

    problem_set(bench, PROBLEM_REALTIME,
                refused ? "Running without real-time priority, which the system refused: on a busy "
                          "machine DQ frames and samples will be late. Run it as the service, or "
                          "allow priority 41 (ulimit -r)."
                        : "");
}

static void review_adc(struct bench *bench)
{
    const struct inputs_state *inputs = &bench->now.inputs;
    const double step_uv = inputs->sampler.sr_step_uv * fabs(inputs->front_end.sr_scale);
    struct error warning;

    error_set(&warning, "%s", inputs->sampler.warning);
    if (step_uv > COARSEST_USEFUL_STEP_UV)
        error_set(&warning,
                  "The ADC resolves %.0f uV at the SR pin, too coarse for the chip's dead band: "
                  "small currents will be miscounted. Amplify SR until a step is under %d uV, or "
                  "use a finer ADC.",
                  step_uv, COARSEST_USEFUL_STEP_UV);
    problem_set(bench, PROBLEM_ADC, warning.text);
}

void problems_review(struct bench *bench)
{
    if (bench->dut.host)
        dq_host_get_stats(bench->dut.host, &bench->now.dut.stats);
    if (bench->slave)
        dq_slave_get_stats(bench->slave, &bench->now.slave);
    store_get_status(bench->store, &bench->now.store);
    problem_set(bench, PROBLEM_STORE, bench->now.store.problem);
    review_realtime(bench);
    review_adc(bench);
}
