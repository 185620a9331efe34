#include "gauge/dq_reply.h"

void dq_reply_begin(struct dq_reply *reply, int64_t command_fall_us)
{
    *reply = (struct dq_reply){.fall = {command_fall_us, command_fall_us, false}};
}

static bool can_fit(enum dq_window_id id, const struct dq_edge *from, const struct dq_edge *to)
{
    return to->latest_us - from->earliest_us >= dq_windows[id].min_us &&
           to->earliest_us - from->latest_us <= dq_windows[id].max_us;
}

static enum dq_window_id cell_window(const struct dq_reply *reply)
{
    return reply->edge_count ? DQ_WINDOW_CHIP_CELL : DQ_WINDOW_REPLY_DELAY;
}

static enum dq_reply_state judge(struct dq_reply *reply, const struct dq_edge *edge)
{
    if (edge->latest_us - edge->earliest_us > DQ_MAX_BLUR_US)
        return DQ_REPLY_BLURRED;
    if (edge->rising != reply->edge_count % 2)
        return DQ_REPLY_BAD;
    if (!edge->rising) {
        if (!can_fit(cell_window(reply), &reply->fall, edge))
            return DQ_REPLY_BAD;
        reply->fall = *edge;
    } else if (can_fit(DQ_WINDOW_CHIP_ONE, &reply->fall, edge)) {
        reply->value |= (uint8_t)(1U << reply->edge_count / 2);
    } else if (!can_fit(DQ_WINDOW_CHIP_ZERO, &reply->fall, edge)) {
        return DQ_REPLY_BAD;
    }
    return ++reply->edge_count < 2 * DQ_BYTE_BITS ? DQ_REPLY_PENDING : DQ_REPLY_COMPLETE;
}

enum dq_reply_state dq_reply_edge(struct dq_reply *reply, const struct dq_edge *edge)
{
    if (reply->state == DQ_REPLY_PENDING)
        reply->state = judge(reply, edge);
    return reply->state;
}

int64_t dq_reply_deadline_us(const struct dq_reply *reply)
{
    const enum dq_window_id id = reply->edge_count % 2 ? DQ_WINDOW_CHIP_ZERO : cell_window(reply);

    return reply->fall.latest_us + dq_windows[id].max_us;
}
