#include "gauge/dq_reply.h"

void dq_reply_begin(struct dq_reply *reply, int64_t command_fall_us)
{
    *reply = (struct dq_reply){.fall = {command_fall_us, command_fall_us, false}};
}

/* How far an old chip may stray from each window, and still be plainly understood. */
static const struct limits {
    int32_t min_us, max_us;
} plain[DQ_WINDOW_COUNT] = {
    [DQ_WINDOW_REPLY_DELAY] = {0, DQ_LONGEST_DELAY_US},
    [DQ_WINDOW_CHIP_ONE] = {150, 1000},
    [DQ_WINDOW_CHIP_ZERO] = {1250, DQ_LONGEST_ZERO_US},
    [DQ_WINDOW_CHIP_CELL] = {DQ_SHORTEST_CELL_US, 9000},
};

static bool overlaps(struct limits limits, int64_t least_us, int64_t most_us)
{
    return most_us >= limits.min_us && least_us <= limits.max_us;
}

static bool can_fit(enum dq_window_id id, int64_t least_us, int64_t most_us)
{
    return overlaps((struct limits){dq_windows[id].min_us, dq_windows[id].max_us}, least_us,
                    most_us);
}

static enum dq_window_id cell_window(const struct dq_reply *reply)
{
    return reply->edge_count ? DQ_WINDOW_CHIP_CELL : DQ_WINDOW_REPLY_DELAY;
}

/* A low that fits neither window must lie wholly on one side of the line between them. */
static enum dq_window_id low_window(int64_t least_us, int64_t most_us)
{
    if (most_us <= DQ_LONGEST_ONE_US || can_fit(DQ_WINDOW_CHIP_ONE, least_us, most_us))
        return DQ_WINDOW_CHIP_ONE;
    if (least_us > DQ_LONGEST_ONE_US || can_fit(DQ_WINDOW_CHIP_ZERO, least_us, most_us))
        return DQ_WINDOW_CHIP_ZERO;
    return DQ_WINDOW_COUNT;
}

static enum dq_reply_state judge(struct dq_reply *reply, const struct dq_edge *edge)
{
    const int64_t least_us = edge->earliest_us - reply->fall.latest_us;
    const int64_t most_us = edge->latest_us - reply->fall.earliest_us;
    const enum dq_window_id id = edge->rising ? low_window(least_us, most_us) : cell_window(reply);

    if (edge->latest_us - edge->earliest_us > DQ_MAX_BLUR_US)
        return DQ_REPLY_BLURRED;
    if (edge->rising != reply->edge_count % 2 || id == DQ_WINDOW_COUNT ||
        !overlaps(plain[id], least_us, most_us))
        return DQ_REPLY_BAD;
    reply->outside |= !can_fit(id, least_us, most_us);
    if (!edge->rising) {
        reply->fall = *edge;
        reply->cell_us = least_us;
    } else if (id == DQ_WINDOW_CHIP_ONE) {
        reply->value |= (uint8_t)(1U << reply->edge_count / 2);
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

    return reply->fall.latest_us + plain[id].max_us;
}
