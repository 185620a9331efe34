/* What the bench remembers for its readers: events, DQ frames and the history. */
#include <stdarg.h>
#include <string.h>

#include "daemon/bench/internal.h"
#include "lib/text/text.h"

void records_add_event(struct bench *bench, struct event *event)
{
    struct mailbox *mailbox = &bench->mailbox;

    event->time_us = bench->now.time_us;
    text_sanitize(event->text);
    pthread_mutex_lock(&mailbox->records_lock);
    event->id = mailbox->event_count + 1;
    mailbox->events[mailbox->event_count++ % BENCH_EVENTS_KEPT] = *event;
    pthread_mutex_unlock(&mailbox->records_lock);
    if (bench->recorder.on) {
        event->time_us -= bench->now.run.began_us;
        store_add_event(bench->store, event);
    }
}

void bench_event(struct bench *bench, const char *type, const char *format, ...)
{
    struct event event = {0};
    va_list arguments;

    text_copy(event.type, sizeof(event.type), type);
    va_start(arguments, format);
    vsnprintf(event.text, sizeof(event.text), format, arguments);
    va_end(arguments);
    records_add_event(bench, &event);
}

size_t bench_events(struct bench *bench, int64_t after_id, struct event *events, size_t room)
{
    struct mailbox *mailbox = &bench->mailbox;
    size_t count = 0;

    pthread_mutex_lock(&mailbox->records_lock);
    if (after_id < mailbox->event_count - BENCH_EVENTS_KEPT)
        after_id = mailbox->event_count - BENCH_EVENTS_KEPT;
    for (int64_t i = after_id; i < mailbox->event_count && count < room; i++)
        events[count++] = mailbox->events[i % BENCH_EVENTS_KEPT];
    pthread_mutex_unlock(&mailbox->records_lock);
    return count;
}

int64_t bench_last_event(struct bench *bench)
{
    int64_t id;

    pthread_mutex_lock(&bench->mailbox.records_lock);
    id = bench->mailbox.event_count;
    pthread_mutex_unlock(&bench->mailbox.records_lock);
    return id;
}

void records_add_frames(struct bench *bench)
{
    struct mailbox *mailbox = &bench->mailbox;
    struct dq_frame frame;

    pthread_mutex_lock(&mailbox->records_lock);
    while (dq_host_take_frame(bench->dut.host, &frame)) {
        mailbox->frames[mailbox->frame_count++ % BENCH_FRAMES_KEPT] = frame;
        bench->dut.pass_host_reads += frame.operation == DQ_READ && frame.link == DQ_LINK_OK;
    }
    pthread_mutex_unlock(&mailbox->records_lock);
}

size_t bench_frames(struct bench *bench, struct dq_frame *frames, size_t room)
{
    struct mailbox *mailbox = &bench->mailbox;
    size_t count = room < BENCH_FRAMES_KEPT ? room : BENCH_FRAMES_KEPT;

    pthread_mutex_lock(&mailbox->records_lock);
    if (count > mailbox->frame_count)
        count = (size_t)mailbox->frame_count;
    for (size_t i = 0; i < count; i++)
        frames[i] = mailbox->frames[(mailbox->frame_count - count + i) % BENCH_FRAMES_KEPT];
    pthread_mutex_unlock(&mailbox->records_lock);
    return count;
}

bool records_nac_allowance(const struct bench *bench, int32_t *low, int32_t *high)
{
    const struct compare_report *report = compare_get_report(bench->compare);

    for (unsigned i = 0; i < report->row_count; i++) {
        const struct compare_row *row = &report->rows[i];

        if (row->verdict != COMPARE_NO_DATA &&
            strcmp(row->name, bench->now.gauge.chip->words[0].name) == 0) {
            *low = row->low;
            *high = row->high;
            return true;
        }
    }
    return false;
}

void records_add_span(struct bench *bench)
{
    const struct snapshot *now = &bench->now;
    struct chart_span *span = &bench->unseen;
    int32_t low, high;

    span->time_us = now->time_us;
    chart_span_note(span, SERIES_EMU_NAC, bq_gauge_nac(&now->gauge));
    if (now->inputs.ok) {
        chart_span_note(span, SERIES_SR, now->inputs.pins.sr_uv);
        chart_span_note(span, SERIES_SB, now->inputs.pins.sb_uv);
    }
    if (now->inputs.temp_known)
        chart_span_note(span, SERIES_TEMP, now->inputs.pins.temp_mc);
    if (now->dut.device.valid)
        chart_span_note(span, SERIES_DUT_NAC, registers_nac(&now->dut.device.registers));
    if (records_nac_allowance(bench, &low, &high)) {
        chart_span_note(span, SERIES_NAC_LOW, low);
        chart_span_note(span, SERIES_NAC_HIGH, high);
    }
    pthread_mutex_lock(&bench->mailbox.records_lock);
    history_add(&bench->mailbox.history, span);
    pthread_mutex_unlock(&bench->mailbox.records_lock);
    chart_span_clear(span, now->time_us);
}

void records_clear_history(struct bench *bench)
{
    pthread_mutex_lock(&bench->mailbox.records_lock);
    history_clear(&bench->mailbox.history);
    pthread_mutex_unlock(&bench->mailbox.records_lock);
    chart_span_clear(&bench->unseen, bench->now.time_us);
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

json_t *bench_history(struct bench *bench, struct chart_range range)
{
    struct mailbox *mailbox = &bench->mailbox;
    struct snapshot now;
    struct chart *chart;
    json_t *view;

    bench_snapshot(bench, &now);
    pthread_mutex_lock(&mailbox->records_lock);
    if (range.from_us < history_start_us(&mailbox->history))
        range.from_us = history_start_us(&mailbox->history);
    if (range.to_us > now.time_us)
        range.to_us = now.time_us;
    chart = chart_new(&range);
    if (chart)
        history_draw(&mailbox->history, range.from_us, chart);
    pthread_mutex_unlock(&mailbox->records_lock);
    if (!chart)
        return NULL;
    view = chart_finish(chart, &(struct chart_units){snapshot_mah_per_count(&now),
                                                     snapshot_current_ma(&now, 1),
                                                     setup_cell_v(now.gauge.chip, 1)});
    json_object_set_new(view, "events", events_within(bench, &range));
    return view;
}
