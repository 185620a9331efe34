/* The dut module's turns on the wire: requests, the poll, or another host's frames. */
#include "daemon/bench/dut.h"
#include "daemon/bench/dut_job.h"
#include "daemon/bench/dut_show.h"
#include "daemon/bench/glance.h"
#include "hal/clock.h"

/* A pause between polls of a chip that is not there, so that the trace stays readable. */
#define RETRY_NS (100 * NS_PER_MS)
/* On a slow link, glances must leave a pass its turn. */
#define MAX_GLANCES_IN_A_ROW 2

static bool pass_is_wanted(const struct dut *dut, int64_t now_ns)
{
    if (dut->this_pass.count > 0 || dut->next_pass.count > 0)
        return true;
    if (!dut->link.settings->poll)
        return false;
    if (dut->link.kind->instant)
        return dut->out_of_date;
    return now_ns >= (dut->state.device.valid ? dut->round_ns : dut->retry_ns);
}

static void begin_pass(struct dut *dut, const struct dut_moment *moment)
{
    struct command *command;

    while ((command = command_list_pop(&dut->next_pass)))
        command_list_push(&dut->this_pass, command);
    dut->out_of_date = false;
    dut->pass_began_ns = moment->now_ns;
    dut->round_ns = moment->now_ns + glance_round_ns(dut->chip);
    dut->pass_slave_reads = moment->slave_reads;
    dut->pass_host_reads = 0;
}

static bool choose_glance(struct dut *dut, bool in_pass, int64_t now_ns)
{
    if (dut->link.kind->instant || !dut->link.settings->poll || !dut->state.device.valid ||
        (in_pass && dut->glances >= MAX_GLANCES_IN_A_ROW) ||
        !glance_next(&dut->state.readout, dut->chip, in_pass, now_ns, &dut->polling))
        return false;
    dut->glances++;
    return true;
}

static bool choose_poll(struct dut *dut, const struct dut_moment *moment)
{
    const bool in_pass = dut->poll.index > 0 || pass_is_wanted(dut, moment->now_ns);

    if (dut->poll.complete)
        return false;
    /* A pass begins with FLGS1 anyway. */
    if ((dut->poll.index > 0 || !in_pass) && choose_glance(dut, in_pass, moment->now_ns))
        return true;
    if (!in_pass)
        return false;
    if (dut->poll.index == 0)
        begin_pass(dut, moment);
    dut->polling = poll_next(&dut->poll, dut->chip);
    dut->glances = 0;
    return true;
}

static bool start_next_job(struct dut *dut, const struct dut_moment *moment)
{
    struct dq_job job;

    dut->serving = command_list_pop(&dut->requests);
    if (dut->serving)
        dut_job_make(dut->serving, &job);
    else if (choose_poll(dut, moment))
        poll_item_job(dut->polling, dut->chip, &job);
    else
        return false;
    dut->busy = true;
    dut->discard = false;
    dq_host_start(dut->link.host, &job);
    return true;
}

static void note_link(struct dut *dut, const struct dq_result *result)
{
    struct error error;

    dut->state.link = result->link;
    error.text[0] = '\0';
    if (result->link != DQ_LINK_OK) {
        dut->state.device.valid = false;
        dq_host_explain(dut->link.host, result, &error);
    }
    journal_problem(dut->journal, PROBLEM_LINK, error.text);
}

static bool take_frame(struct dut *dut, struct dq_frame *frame)
{
    if (!dq_host_take_frame(dut->link.host, frame))
        return false;
    recent_add_frame(dut->recent, frame);
    dut->pass_host_reads += frame->operation == DQ_READ && frame->link == DQ_LINK_OK;
    if (!dut->link.kind->instant)
        dq_spans_add(&dut->state.timing, frame);
    return true;
}

/* The bench's time at which the chip gave a value. */
static int64_t bench_time_us(const struct dut *dut, const struct dut_moment *moment,
                             int64_t time_ns)
{
    return moment->origin_ns && !dut->link.kind->instant ? (time_ns - moment->origin_ns) / NS_PER_US
                                                         : moment->time_us;
}

static void conclude_poll(struct dut *dut, const struct dq_result *result,
                          const struct dut_moment *moment)
{
    const struct poll_item item = dut->polling;
    struct error error;

    note_link(dut, result);
    if (result->link != DQ_LINK_OK) {
        poll_restart(&dut->poll);
        dut->retry_ns = moment->now_ns + RETRY_NS;
        dut_job_link_error(dut->link.host, result, &error);
        mailbox_fail_all(dut->mailbox, &dut->this_pass, &error);
        return;
    }
    if (dut->discard)
        return;
    if (dut->glances == 0)
        poll_note(&dut->poll, dut->chip, result->value,
                  bench_time_us(dut, moment, result->time_ns));
    else if (item.reg &&
             glance_calls_for_pass(item.reg->id, dut->state.device.registers.value[item.reg->id],
                                   (uint8_t)result->value))
        dut->round_ns = 0;
    if (!dut->link.kind->instant)
        dut_show_item(dut, moment, item, result->value, result->time_ns);
}

static void note_write(struct dut *dut, const struct command *command,
                       const struct dq_result *result)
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
    if (reg->readable) {
        dut->state.device.registers.value[reg->id] = (uint8_t)result->value;
        dut->state.readout.read_ns[reg->id] = result->time_ns;
    }
}

static enum dut_news conclude_request(struct dut *dut, const struct dq_result *result)
{
    struct command *command = dut->serving;

    dut->serving = NULL;
    if (dut_job_needs_reply(command) || result->link == DQ_LINK_STUCK_LOW ||
        result->link == DQ_LINK_NO_DEVICE)
        note_link(dut, result);
    if (dut_job_writes(command)) {
        dut->rate = (struct nac_rate){0};
        dut_restart_pass(dut);
    }
    if (result->link != DQ_LINK_OK || result->not_kept) {
        mailbox_finish(dut->mailbox, command, dut_job_explain(command, dut->link.host, result));
        return DUT_AGAIN;
    }
    if (dut_job_writes(command))
        note_write(dut, command, result);
    dut->answered = command;
    dut->answer = result->value;
    return DUT_ANSWER;
}

static enum dut_news overhear(struct dut *dut, const struct dut_moment *moment)
{
    struct dq_result link;
    struct dq_frame frame;

    while (!dut->poll.complete && take_frame(dut, &frame)) {
        const int64_t time_us = bench_time_us(dut, moment, frame.command_ns);
        const struct bq_register *reg = overheard_take(&dut->overheard, dut->chip, &frame, time_us);

        if (frame.operation == DQ_WRITE) {
            dut->written = (struct bq_write){frame.address, frame.value};
            dut_show_written(dut, frame.address);
            return DUT_WRITTEN;
        }
        if (!reg)
            continue;
        dut_show_item(dut, moment, (struct poll_item){.reg = reg}, frame.value, frame.command_ns);
        dut->poll.last_us = time_us;
        dut->poll.complete = overheard_take_reading(&dut->overheard, dut->chip, time_us,
                                                    &dut->poll.reading, &dut->poll.first_us);
        if (dut->poll.complete)
            return DUT_AGAIN;
    }
    link = overheard_link(&dut->overheard, moment->now_ns);
    note_link(dut, &link);
    if (link.link != DQ_LINK_OK) /* The next chip to answer may be another. */
        dut->state.readout = (struct readout){0};
    return DUT_QUIET;
}

static enum dut_news ask(struct dut *dut, const struct dut_moment *moment)
{
    struct dq_result result;
    struct dq_frame frame;

    while ((dut->busy || start_next_job(dut, moment)) &&
           dq_host_take_result(dut->link.host, &result)) {
        dut->busy = false;
        while (take_frame(dut, &frame))
            continue;
        if (dut->serving)
            return conclude_request(dut, &result);
        conclude_poll(dut, &result, moment);
        if (dut->poll.complete)
            return DUT_AGAIN;
    }
    return DUT_QUIET;
}

enum dut_news dut_service(struct dut *dut, const struct dut_moment *moment)
{
    enum dut_news news = DUT_QUIET;

    /* A reading waits for the ADC's samples to catch up with it, so that both saw the same. */
    if (dut->poll.complete && (!moment->pins || moment->time_us >= dut->poll.last_us)) {
        poll_restart(&dut->poll);
        dut_show_reading(dut, moment);
        dut->pass_slave_reads = moment->slave_reads;
        dut->pass_host_reads = 0;
        return DUT_READING;
    }
    if (dut->link.host)
        news = dut->link.kind->overhears ? overhear(dut, moment) : ask(dut, moment);
    if (news == DUT_QUIET)
        dut_show_age(dut, moment);
    return news;
}
