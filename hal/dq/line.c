#include "hal/dq/line.h"

/* How long the wire has to rise after a break, or a late pulse, whose window sets no limit. */
#define RISE_US 750

void dq_line_begin(struct dq_line *line, struct dq_port *port)
{
    *line = (struct dq_line){.port = port, .high = true, .seen_us = dq_port_now(port)};
}

static bool next_stamp(struct dq_line *line, int64_t deadline_us, struct dq_edge *edge)
{
    int64_t time_us;

    if (!line->port->operations->next_edge(line->port, deadline_us, &time_us, &line->high))
        return false;
    *edge = (struct dq_edge){time_us - DQ_STAMP_BLUR_US, time_us + DQ_STAMP_BLUR_US, line->high};
    return true;
}

static bool sample(struct dq_line *line, struct dq_edge *edge)
{
    const int64_t before_us = dq_port_now(line->port);
    const bool high = dq_port_is_high(line->port);
    const bool changed = high != line->high;

    /* The clock rounds down, so the true moment may be up to 1 us later. */
    *edge = (struct dq_edge){line->seen_us, dq_port_now(line->port) + 1, high};
    if (edge->latest_us - edge->earliest_us > line->longest_blind_us)
        line->longest_blind_us = edge->latest_us - edge->earliest_us;
    line->seen_us = before_us;
    line->high = high;
    return changed;
}

bool dq_line_watch(struct dq_line *line, int64_t deadline_us, int32_t period_us,
                   struct dq_edge *edge)
{
    int64_t due_us;

    if (!line->port->one_line)
        return next_stamp(line, deadline_us, edge);
    due_us = dq_port_now(line->port);
    do {
        /* After a late wake-up, samples that are overdue are left out rather than rushed. */
        due_us = (line->seen_us > due_us + period_us ? line->seen_us : due_us) + period_us;
        line->port->operations->sleep_until(line->port,
                                            due_us < deadline_us ? due_us : deadline_us);
        if (sample(line, edge))
            return true;
    } while (line->seen_us < deadline_us);
    return false;
}

static enum dq_send_result await_rise(struct dq_line *line, int64_t released_us, int64_t limit_us,
                                      struct dq_sent *sent)
{
    struct dq_edge edge;
    bool heard = line->port->one_line;

    line->high = false;
    line->seen_us = released_us;
    if (line->port->one_line && sample(line, &edge))
        return DQ_SEND_OK;
    while (dq_line_watch(line, limit_us, DQ_SAMPLE_FINE_US, &edge)) {
        heard = true;
        if (!edge.rising)
            continue;
        if (edge.latest_us < released_us) /* The end of someone else's pulse. */
            return DQ_SEND_DISTURBED;
        if (edge.latest_us - DQ_STAMP_BLUR_US > sent->rise_us)
            sent->rise_us = edge.latest_us - DQ_STAMP_BLUR_US;
        if (edge.earliest_us > limit_us)
            return DQ_SEND_DISTURBED;
        /* Seen low and then not looked at for long, the wire may have risen too late. */
        return edge.latest_us > limit_us + DQ_SAMPLE_FINE_US ? DQ_SEND_LATE : DQ_SEND_OK;
    }
    line->high = dq_port_is_high(line->port);
    return !heard && line->high ? DQ_SEND_UNHEARD : DQ_SEND_DISTURBED;
}

enum dq_send_result dq_line_send(struct dq_line *line, const struct dq_shape *shape,
                                 struct dq_sent *sent)
{
    struct dq_port *port = line->port;
    const int32_t max_us = dq_windows[shape->window].max_us;
    const int64_t before_us = dq_port_now(port);
    enum dq_send_result result;
    int64_t released_us;
    bool late;

    port->operations->pull(port, true);
    sent->fall_us = dq_port_now(port) + 1;
    if (shape->awake && !port->never_spins)
        port->operations->spin_until(port, sent->fall_us + shape->low_us);
    else
        port->operations->sleep_until(port, sent->fall_us + shape->low_us);
    released_us = dq_port_now(port);
    /* Letting go now would send another bit, or none that is legal. A break is always legal. */
    if (released_us - before_us > shape->give_up_us) {
        port->operations->sleep_until(port, sent->fall_us + DQ_BREAK_US);
        released_us = dq_port_now(port);
    }
    port->operations->pull(port, false);
    sent->rise_us = dq_port_now(port) + 1;
    late = sent->rise_us - before_us > max_us;
    result = await_rise(
        line, released_us,
        late || max_us == DQ_NO_LIMIT ? sent->rise_us + RISE_US : before_us + max_us, sent);
    return late && result == DQ_SEND_OK ? DQ_SEND_LATE : result;
}
