/* The link to the chip under test: one job at a time, with users' requests ahead of the poll. */
#include <math.h>

#include "daemon/bench/internal.h"

void dut_open(struct bench *bench)
{
    const struct settings *settings = bench->settings;
    const struct dq_sim_chip sim = {sim_chip_read, sim_chip_write, &bench->dut.sim};
    struct error error;

    if (!bench->now.dut.present || bench->dut.host)
        return;
    bench->dut.host = bench->now.dut.simulated
                          ? dq_host_open_sim(&sim, &error)
                          : dq_host_open_gpio(settings->adc.gpio_chip, &settings->host.wiring,
                                              bench->wake_fd, &error);
    problem_set(bench, PROBLEM_LINK, bench->dut.host ? "" : error.text);
}

void dut_close(struct bench *bench, const struct error *reason)
{
    struct dut *dut = &bench->dut;

    dq_host_close(dut->host);
    dut->host = NULL;
    if (dut->serving)
        list_push(&dut->requests, dut->serving);
    dut->serving = NULL;
    bench_fail_all(bench, &dut->requests, reason);
    bench_fail_all(bench, &dut->this_pass, reason);
    bench_fail_all(bench, &dut->next_pass, reason);
}

int dut_link_error(enum dq_link link, struct error *error)
{
    return error_set_kind(error, link == DQ_LINK_NO_REPLY ? ERROR_NO_REPLY : ERROR_LINK, "%s: %s",
                          dq_link_name(link), dq_link_advice(link));
}

void dut_note_link(struct bench *bench, enum dq_link link)
{
    bench->now.dut.link = link;
    if (link != DQ_LINK_OK)
        bench->now.dut.device.valid = false;
    problem_set(bench, PROBLEM_LINK, link == DQ_LINK_OK ? "" : dq_link_advice(link));
}

void dut_restart_pass(struct bench *bench)
{
    bench->dut.poll_index = 0;
    bench->dut.judge_due = false;
    bench->dut.discard = bench->dut.out_of_date = true;
}

static unsigned dut_queued(const struct bench *bench)
{
    const struct dut *dut = &bench->dut;

    return dut->requests.count + dut->this_pass.count + dut->next_pass.count +
           (dut->serving != NULL);
}

int dut_require_idle(const struct bench *bench, struct error *error)
{
    if (dut_queued(bench) == 0)
        return 0;
    return error_set_kind(error, ERROR_CONFLICT, "requests to the chip are under way; try again");
}

int dut_enqueue(struct bench *bench, struct command *command)
{
    struct dut *dut = &bench->dut;

    if (snapshot_require_chip(&bench->now, command->error) < 0)
        return -1;
    if (!dut->host)
        return error_set_kind(command->error, ERROR_NO_REPLY, "%s",
                              bench->now.problems[PROBLEM_LINK]);
    /* Readers must not be able to crowd a run out. */
    if (dut_queued(bench) >= MAX_QUEUED_DQ_REQUESTS && !command->from_run)
        return error_set_kind(command->error, ERROR_BUSY,
                              "%d requests are waiting for the DQ wire, which is the limit; try "
                              "again in a second",
                              MAX_QUEUED_DQ_REQUESTS);
    if (command->type != COMMAND_REFRESH && command->type != COMMAND_SYNC) {
        list_push(&dut->requests, command);
        return COMMAND_PENDING;
    }
    if (dut->this_pass.count == 0)
        dut_restart_pass(bench);
    list_push(&dut->next_pass, command);
    return COMMAND_PENDING;
}

int dut_set_faults(struct bench *bench, struct command *command)
{
    const struct faults_request *request = &command->faults;
    struct dut_state *state = &bench->now.dut;

    if (!isnan(request->gain_pct))
        state->errors.gain_pct = request->gain_pct;
    if (!isnan(request->offset_uv))
        state->errors.offset_uv = request->offset_uv;
    if (request->fault != NOT_CHOSEN)
        state->errors.fault = request->fault;
    if (request->wire != NOT_CHOSEN)
        state->wire_fault = request->wire;
    sim_chip_set_errors(&bench->dut.sim, &state->errors);
    dq_host_set_sim_fault(bench->dut.host, state->wire_fault);
    dut_restart_pass(bench);
    bench_event(bench, "faults",
                "The simulated chip has gain error %g %%, offset %g uV, fault %s, wire fault %s.",
                state->errors.gain_pct, state->errors.offset_uv,
                sim_fault_name(state->errors.fault), wire_fault_names[state->wire_fault]);
    return 0;
}

static bool start_next_job(struct bench *bench)
{
    struct dut *dut = &bench->dut;
    struct dq_job job;

    dut->serving = list_pop(&dut->requests);
    if (dut->serving)
        request_to_job(bench, dut->serving, &job);
    else if (!poll_next_job(bench, &job))
        return false;
    dut->busy = true;
    dut->discard = false;
    dq_host_start(dut->host, &job);
    return true;
}

static bool take_result(struct bench *bench)
{
    struct dut *dut = &bench->dut;
    struct command *command = dut->serving;
    struct dq_result result;

    if (!dq_host_take_result(dut->host, &result))
        return false;
    dut->busy = false;
    dut->serving = NULL;
    records_add_frames(bench);
    if (command)
        bench_finish(bench, command, request_conclude(bench, command, &result));
    else
        poll_take_result(bench, &result);
    return true;
}

/* A simulated job ends at once, so this goes on until there is nothing left to ask. */
void dut_service(struct bench *bench)
{
    while (bench->dut.host) {
        poll_judge(bench);
        if (!(bench->dut.busy ? take_result(bench) : start_next_job(bench)))
            break;
    }
    poll_withhold_if_blind(bench);
}
