/* The bench as other threads reach it. */
#include "daemon/bench/coordinator/state.h"
#include "daemon/bench/dut_job.h"
#include "gauge/rules.h"

void bench_drop_outputs_now(void)
{
    outputs_drop_lines_now();
    stimulus_rest_now();
}

void bench_guard_writes(struct bench *bench, bench_write_guard *guard, void *context)
{
    bench->guard = guard;
    bench->guard_context = context;
}

/* Two of the data sheets forbid a NAC above LMD. Only a fresh read can tell, and it takes a wait.
 */
static int check_nac(struct bench *bench, const struct command *write, struct error *error)
{
    const struct access_request *access = &write->access;
    struct command read = {COMMAND_READ, .from_run = write->from_run};

    if (write->type != COMMAND_WRITE || !(access->target & TARGET_DUT) ||
        !access->chip->rules->nac_within_lmd ||
        access->address != bq_chip_register(access->chip, BQ_NACH)->address ||
        bench->dut.link.kind->set_faults)
        return 0;
    read.access =
        (struct access_request){.target = TARGET_DUT,
                                .chip = access->chip,
                                .address = bq_chip_register(access->chip, BQ_LMD)->address};
    if (mailbox_submit(&bench->mailbox, &read, error) < 0)
        return -1;
    if (access->value <= read.access.value)
        return 0;
    return error_set(error,
                     "a real %s must not be given a NAC above its capacity: NACH would be %02Xh, "
                     "and LMD is %02Xh. Raise LMD first, or write less",
                     access->chip->name, access->value, read.access.value);
}

int bench_execute(struct bench *bench, struct command *command, struct error *error)
{
    if (check_nac(bench, command, error) < 0)
        return -1;
    if (bench->guard && dut_job_writes(command) && command->access.target & TARGET_DUT &&
        bench->guard(bench->guard_context, command, error) < 0)
        return -1;
    return mailbox_submit(&bench->mailbox, command, error);
}

void bench_snapshot(struct bench *bench, struct snapshot *snapshot)
{
    mailbox_read(&bench->mailbox, snapshot);
    snapshot_age(snapshot, clock_now_ns());
}

uint64_t bench_sequence(struct bench *bench)
{
    return bench->mailbox.sequence;
}

uint64_t bench_wait(struct bench *bench, uint64_t seen, int64_t deadline_ns)
{
    return mailbox_wait(&bench->mailbox, seen, deadline_ns);
}

size_t bench_events(struct bench *bench, int64_t after_id, struct event *events, size_t room)
{
    return journal_read(&bench->journal, after_id, events, room);
}

int64_t bench_last_event(struct bench *bench)
{
    return journal_last_id(&bench->journal);
}

size_t bench_frames(struct bench *bench, enum recent_wire wire, struct dq_frame *frames,
                    size_t room)
{
    return recent_frames(&bench->recent, wire, frames, room);
}

static json_t *events_within(struct bench *bench, const struct chart_range *range)
{
    json_t *views = json_array();
    struct event event = {0};

    for (int i = 0; i < BENCH_EVENTS_KEPT && bench_events(bench, event.id, &event, 1); i++)
        if (event.time_us >= range->from_us && event.time_us <= range->to_us)
            json_array_append_new(views, event_view(&event));
    return views;
}

static struct chart_units units_of(const struct snapshot *now)
{
    return (struct chart_units){snapshot_mah_per_count(now), pack_current_ma(&now->pack, 1),
                                pack_cell_v(&now->pack, 1)};
}

json_t *bench_totals(struct bench *bench, struct chart_range range)
{
    struct chart_units units;
    struct snapshot now;

    bench_snapshot(bench, &now);
    units = units_of(&now);
    return recent_totals(&bench->recent, &range, &units, now.pack.wiring.cells);
}

json_t *bench_history(struct bench *bench, struct chart_range range)
{
    struct chart_units units;
    struct snapshot now;
    struct chart *chart;
    json_t *view;

    bench_snapshot(bench, &now);
    units = units_of(&now);
    range.to_us = time_earlier(range.to_us, now.time_us);
    chart = recent_chart(&bench->recent, &range);
    if (!chart)
        return NULL;
    view = chart_finish(chart, &units);
    json_object_set_new(view, "events", events_within(bench, &range));
    return view;
}
