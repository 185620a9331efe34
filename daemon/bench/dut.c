#include "daemon/bench/dut.h"

#include <math.h>

#include "daemon/bench/dut_job.h"
#include "hal/clock.h"

/* A pause between polls of a chip that is not there, so that the trace stays readable. */
#define RETRY_NS (100 * NS_PER_MS)
#define BUTTON_SHOWS_NS (4 * NS_PER_S)

void dut_init(struct dut *dut, const struct settings *settings, struct mailbox *mailbox,
              struct journal *journal, struct recent *recent)
{
    *dut = (struct dut){.mailbox = mailbox, .journal = journal, .recent = recent};
    link_init(&dut->link, settings, mailbox->wake_fd);
    dut->state = (struct dut_state){
        .present = dut->link.kind->open != NULL,
        .simulated = dut->link.kind->simulated,
        .instant = dut->link.kind->instant,
        .link = DQ_LINK_NO_REPLY, /* until the chip has answered */
        .age_s = NAN,
    };
}

void dut_open(struct dut *dut)
{
    struct link *link = &dut->link;
    struct error error;

    if (!link->kind->open || link->host)
        return;
    link->host = link->kind->open(link, &error);
    journal_problem(dut->journal, PROBLEM_LINK, link->host ? "" : error.text);
}

static void fail_requests(struct dut *dut, const struct error *reason)
{
    if (dut->serving)
        mailbox_fail(dut->mailbox, dut->serving, reason);
    dut->serving = NULL;
    dut->discard = true;
    mailbox_fail_all(dut->mailbox, &dut->requests, reason);
}

void dut_close(struct dut *dut, const struct error *reason)
{
    dq_host_close(dut->link.host);
    dut->link.host = NULL;
    fail_requests(dut, reason);
    mailbox_fail_all(dut->mailbox, &dut->this_pass, reason);
    mailbox_fail_all(dut->mailbox, &dut->next_pass, reason);
}

void dut_restart_pass(struct dut *dut)
{
    poll_restart(&dut->poll);
    dut->discard = dut->out_of_date = true;
}

void dut_set_faults(struct dut *dut, const struct sim_chip_errors *errors, enum dq_sim_fault wire)
{
    dut->state.errors = *errors;
    dut->state.wire_fault = wire;
    dut->link.kind->set_faults(&dut->link, errors, wire);
    dut_restart_pass(dut);
}

void dut_install(struct dut *dut, const struct bq_gauge *gauge)
{
    struct error reason;

    error_set_kind(&reason, ERROR_CONFLICT, "the chip was changed to %s meanwhile; try again",
                   gauge->chip->name);
    if (gauge->chip != dut->chip)
        fail_requests(dut, &reason);
    dut->chip = gauge->chip;
    dut->straps = gauge->straps;
    dut_replace(dut, gauge);
}

void dut_replace(struct dut *dut, const struct bq_gauge *gauge)
{
    dut->state.device.valid = false;
    dut->rate = (struct nac_rate){0};
    dut_restart_pass(dut);
    if (dut->link.kind->install) {
        dut->link.kind->install(&dut->link, gauge);
        dut->link.kind->set_faults(&dut->link, &dut->state.errors, dut->state.wire_fault);
    }
}

void dut_pass_time(struct dut *dut, const struct bq_inputs *pins, int64_t duration_us)
{
    if (pins && dut->link.kind->advance)
        dut->link.kind->advance(&dut->link, pins, duration_us);
    dut->out_of_date = true;
}

void dut_note_press(struct dut *dut, int64_t now_ns)
{
    dut->pressed_ns = now_ns;
    if (dut->link.kind->press) {
        dut->link.kind->press(&dut->link);
        dut_restart_pass(dut);
    }
}

void dut_note_sync(struct dut *dut, int64_t time_us)
{
    poll_restamp(&dut->poll, time_us);
    dut->out_of_date = false;
}

static unsigned count_queued(const struct dut *dut)
{
    return dut->requests.count + dut->this_pass.count + dut->next_pass.count +
           (dut->serving != NULL);
}

int dut_require_idle(const struct dut *dut, struct error *error)
{
    if (count_queued(dut) == 0)
        return 0;
    return error_set_kind(error, ERROR_CONFLICT, "requests to the chip are under way; try again");
}

int dut_submit(struct dut *dut, struct command *command)
{
    if (dut_state_require(&dut->state, command->error) < 0)
        return -1;
    if (!dut->link.host)
        return error_set_kind(command->error, ERROR_NO_REPLY, "%s",
                              dut->journal->problems[PROBLEM_LINK]);
    /* Readers must not be able to crowd a run out. */
    if (count_queued(dut) >= MAX_QUEUED_DQ_REQUESTS && !command->from_run)
        return error_set_kind(command->error, ERROR_BUSY,
                              "%d requests are waiting for the DQ wire, which is the limit; try "
                              "again in a second",
                              MAX_QUEUED_DQ_REQUESTS);
    if (command->type != COMMAND_REFRESH && command->type != COMMAND_SYNC) {
        command_list_push(&dut->requests, command);
        return COMMAND_PENDING;
    }
    if (dut->this_pass.count == 0)
        dut_restart_pass(dut);
    command_list_push(&dut->next_pass, command);
    return COMMAND_PENDING;
}

struct command *dut_take_waiter(struct dut *dut)
{
    return command_list_pop(&dut->this_pass);
}

static bool pass_is_wanted(const struct dut *dut, int64_t now_ns)
{
    if (dut->this_pass.count > 0 || dut->next_pass.count > 0)
        return true;
    if (!dut->link.settings->poll)
        return false;
    return dut->link.kind->instant ? dut->out_of_date : now_ns >= dut->retry_ns;
}

static void begin_pass(struct dut *dut, const struct dut_moment *moment)
{
    struct command *command;

    while ((command = command_list_pop(&dut->next_pass)))
        command_list_push(&dut->this_pass, command);
    dut->out_of_date = false;
    dut->pass_began_ns = moment->now_ns;
    dut->pass_slave_reads = moment->slave_reads;
    dut->pass_host_reads = 0;
}

static bool start_next_job(struct dut *dut, const struct dut_moment *moment)
{
    const bool at_start = dut->poll.index == 0;
    struct dq_job job;

    dut->serving = command_list_pop(&dut->requests);
    if (dut->serving) {
        dut_job_make(dut->serving, &job);
    } else if (dut->poll.complete || (at_start && !pass_is_wanted(dut, moment->now_ns))) {
        return false;
    } else {
        if (at_start)
            begin_pass(dut, moment);
        poll_job(&dut->poll, dut->chip, &job);
    }
    dut->busy = true;
    dut->discard = false;
    dq_host_start(dut->link.host, &job);
    return true;
}

static void note_link(struct dut *dut, enum dq_link link)
{
    dut->state.link = link;
    if (link != DQ_LINK_OK)
        dut->state.device.valid = false;
    journal_problem(dut->journal, PROBLEM_LINK, link == DQ_LINK_OK ? "" : dq_link_advice(link));
}

static void take_frames(struct dut *dut)
{
    struct dq_frame frame;

    while (dq_host_take_frame(dut->link.host, &frame)) {
        recent_add_frame(dut->recent, &frame);
        dut->pass_host_reads += frame.operation == DQ_READ && frame.link == DQ_LINK_OK;
    }
}

static void conclude_poll(struct dut *dut, const struct dq_result *result,
                          const struct dut_moment *moment)
{
    const bool own_time = moment->origin_ns && !dut->link.kind->instant;
    struct error error;

    note_link(dut, result->link);
    if (result->link != DQ_LINK_OK) {
        poll_restart(&dut->poll);
        dut->retry_ns = moment->now_ns + RETRY_NS;
        dut_job_link_error(result->link, &error);
        mailbox_fail_all(dut->mailbox, &dut->this_pass, &error);
    } else if (!dut->discard) {
        poll_note(&dut->poll, dut->chip, result->value,
                  own_time ? (result->time_ns - moment->origin_ns) / NS_PER_US : moment->time_us);
    }
}

static void note_write(struct dut *dut, const struct command *command, uint8_t read_back)
{
    const struct access_request *access = &command->access;
    const struct bq_register *reg;

    if (command->type == COMMAND_RESET) {
        dut->state.device.valid = false;
        journal_event(dut->journal, "write", "Sent the chip its reset sequence.");
        return;
    }
    reg = bq_chip_register_at(access->chip, access->address);
    journal_event(dut->journal, "write", "Wrote %02Xh to the chip's %s.", access->value, reg->name);
    if (reg->readable)
        dut->state.device.registers.value[reg->id] = read_back;
}

static enum dut_news conclude_request(struct dut *dut, const struct dq_result *result)
{
    struct command *command = dut->serving;

    dut->serving = NULL;
    if (dut_job_needs_reply(command) || result->link == DQ_LINK_STUCK_LOW)
        note_link(dut, result->link);
    if (dut_job_writes(command)) {
        dut->rate = (struct nac_rate){0};
        dut_restart_pass(dut);
    }
    if (result->link != DQ_LINK_OK || result->not_kept) {
        mailbox_finish(dut->mailbox, command, dut_job_explain(command, result));
        return DUT_AGAIN;
    }
    if (dut_job_writes(command))
        note_write(dut, command, (uint8_t)result->value);
    dut->answered = command;
    dut->answer = result->value;
    return DUT_ANSWER;
}

/* DQ cannot show a real chip's LEDs, so these are what its registers and the inputs call for. */
static void show_display(struct dut *dut, const struct dut_moment *moment)
{
    struct device_state *device = &dut->state.device;
    struct bq_gauge stand_in;

    if (dut->link.kind->gauge) {
        device_state_show(device, dut->link.kind->gauge(&dut->link));
        return;
    }
    bq_gauge_init(&stand_in, dut->chip, &dut->straps);
    if (moment->pins)
        bq_gauge_advance(&stand_in, moment->pins, 1);
    bq_gauge_adopt(&stand_in, &device->registers);
    if (dut->pressed_ns && moment->now_ns - dut->pressed_ns < BUTTON_SHOWS_NS)
        bq_gauge_press(&stand_in);
    device_state_show(device, &stand_in);
}

static void show_reading(struct dut *dut, const struct dut_moment *moment)
{
    const uint64_t slave_reads = moment->slave_reads - dut->pass_slave_reads;
    const bool instant = dut->link.kind->instant;
    struct dut_state *state = &dut->state;

    poll_restart(&dut->poll);
    state->device.registers = dut->poll.reading.registers;
    state->read_ns = dut->pass_began_ns;
    dut->shown_us = dut->poll.first_us;
    state->own_slave = !instant && slave_reads > 0 && slave_reads >= dut->pass_host_reads;
    show_display(dut, moment);
    state->device.counts_per_s =
        nac_rate_update(&dut->rate, instant ? dut->poll.last_us : moment->now_ns / NS_PER_US,
                        &state->device.registers);
}

/* Withdraws a reading that no longer stands for the present. */
static void age_reading(struct dut *dut, const struct dut_moment *moment)
{
    struct dut_state *state = &dut->state;

    if (state->instant && state->read_ns)
        state->age_s = (double)(moment->time_us - dut->shown_us) / US_PER_S;
    if (state->instant ? dut->out_of_date
                       : moment->now_ns - state->read_ns > COMPARE_MAX_READING_SPAN_US * NS_PER_US)
        state->device.valid = false;
}

enum dut_news dut_service(struct dut *dut, const struct dut_moment *moment)
{
    struct dq_result result;

    /* A reading waits for the ADC's samples to catch up with it, so that both saw the same. */
    if (dut->poll.complete && (!moment->pins || moment->time_us >= dut->poll.last_us)) {
        show_reading(dut, moment);
        return DUT_READING;
    }
    while (dut->link.host && (dut->busy || start_next_job(dut, moment)) &&
           dq_host_take_result(dut->link.host, &result)) {
        dut->busy = false;
        take_frames(dut);
        if (dut->serving)
            return conclude_request(dut, &result);
        conclude_poll(dut, &result, moment);
        if (dut->poll.complete)
            return DUT_AGAIN;
    }
    age_reading(dut, moment);
    return DUT_QUIET;
}
