#include "daemon/bench/dut.h"

#include <math.h>

void dut_init(struct dut *dut, const struct settings *settings, struct mailbox *mailbox,
              struct journal *journal, struct recent *recent)
{
    *dut = (struct dut){.mailbox = mailbox, .journal = journal, .recent = recent};
    link_init(&dut->link, settings, mailbox->wake_fd);
    dut->state = (struct dut_state){
        .present = dut->link.kind->open != NULL,
        .via = dut->link.kind->name,
        .overhears = dut->link.kind->overhears,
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
    if (!link->host)
        dut->state.link = DQ_LINK_NO_DEVICE;
    else if (dut->state.link == DQ_LINK_NO_DEVICE)
        dut->state.link = DQ_LINK_NO_REPLY;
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
    dut->round_ns = 0;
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
    dut->state.readout = (struct readout){0};
    dut->state.timing = (struct dq_spans){0};
    dut->overheard = (struct overheard){0};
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
        return error_set_kind(command->error, ERROR_NO_REPLY, "%s: %s",
                              dq_link_name(DQ_LINK_NO_DEVICE),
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
