/* Looks the whole bench over: problems that no module can see alone, and a time of day that jumps.
 */
#include <math.h>

#include "daemon/bench/coordinator/state.h"

/* The narrowest dead band of any chip is 200 uV, and it takes a few steps to see where that is. */
#define COARSEST_USEFUL_STEP_UV 100

static void review_realtime(struct bench *bench)
{
    const struct link *link = &bench->dut.link;
    const bool refused =
        (link->host && link->kind->needs_priority && !bench->dut.state.stats.realtime) ||
        (bench->emu.slave && !emu_slave_stats(&bench->emu).realtime) ||
        (bench->source.kind->calibrates && !bench->source.sampler_status.realtime);

    journal_problem(&bench->journal, PROBLEM_REALTIME,
                    refused ? "Running without real-time priority, which the system refused: on a "
                              "busy machine DQ frames and samples will be late. Run it as the "
                              "service, or allow priority 41 (ulimit -r)."
                            : "");
}

static void review_adc(struct bench *bench)
{
    const struct sampler_status *sampler = &bench->source.sampler_status;
    const double step_uv =
        sampler->sr_step_uv * fabs(calibration_front_end(&bench->calibration).sr_scale);
    struct error warning;

    if (step_uv <= COARSEST_USEFUL_STEP_UV) {
        journal_problem(&bench->journal, PROBLEM_ADC, sampler->warning);
        return;
    }
    error_set(&warning,
              "The ADC resolves %.0f uV at the SR pin, too coarse for the chip's dead band: small "
              "currents will be miscounted. Amplify SR until a step is under %d uV, or use a "
              "finer ADC.",
              step_uv, COARSEST_USEFUL_STEP_UV);
    journal_problem(&bench->journal, PROBLEM_ADC, warning.text);
}

/* A Pi has no clock until NTP answers. Dates that were taken before then follow the correction. */
static void review_dates(struct bench *bench)
{
    const double jump_s = date_follow_clock(&bench->started);

    if (jump_s == 0)
        return;
    bench->lease.until_unix_s += jump_s;
    bench->state_changed = bench->lease_changed = true;
}

void review_bench(struct bench *bench)
{
    if (bench->dut.link.host)
        dq_host_get_stats(bench->dut.link.host, &bench->dut.state.stats);
    store_get_status(bench->store, &bench->store_status);
    journal_problem(&bench->journal, PROBLEM_STORE, bench->store_status.problem);
    review_realtime(bench);
    review_adc(bench);
    review_dates(bench);
}
