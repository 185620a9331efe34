#include "daemon/bench/recent.h"

#include "hal/condition.h"

void recent_init(struct recent *recent)
{
    condition_init_lock(&recent->lock);
}

void recent_add_frame(struct recent *recent, const struct dq_frame *frame)
{
    struct recent_frames *wire =
        &recent->wires[frame->role == DQ_ROLE_SLAVE ? RECENT_SLAVE : RECENT_LINK];
    size_t slot;

    pthread_mutex_lock(&recent->lock);
    slot = wire->count++ % RECENT_FRAMES_KEPT;
    wire->frame[slot] = *frame;
    wire->number[slot] = recent->wires[RECENT_LINK].count + recent->wires[RECENT_SLAVE].count;
    pthread_mutex_unlock(&recent->lock);
}

/* Of the last of a wire's first `count` frames, or 0 if it has none. */
static uint64_t last_number(const struct recent_frames *wire, uint64_t count)
{
    return count ? wire->number[(count - 1) % RECENT_FRAMES_KEPT] : 0;
}

size_t recent_frames(struct recent *recent, enum recent_wire wire, struct dq_frame *frames,
                     size_t room)
{
    const struct recent_frames *wires = recent->wires;
    size_t count = room < RECENT_FRAMES_KEPT ? room : RECENT_FRAMES_KEPT;
    uint64_t left[RECENT_BOTH];

    pthread_mutex_lock(&recent->lock);
    left[RECENT_LINK] = wire == RECENT_SLAVE ? 0 : wires[RECENT_LINK].count;
    left[RECENT_SLAVE] = wire == RECENT_LINK ? 0 : wires[RECENT_SLAVE].count;
    if (count > left[RECENT_LINK] + left[RECENT_SLAVE])
        count = (size_t)(left[RECENT_LINK] + left[RECENT_SLAVE]);
    for (size_t i = count; i-- > 0;) {
        const enum recent_wire newer = last_number(&wires[RECENT_SLAVE], left[RECENT_SLAVE]) >
                                               last_number(&wires[RECENT_LINK], left[RECENT_LINK])
                                           ? RECENT_SLAVE
                                           : RECENT_LINK;

        frames[i] = wires[newer].frame[--left[newer] % RECENT_FRAMES_KEPT];
    }
    pthread_mutex_unlock(&recent->lock);
    return count;
}

void recent_add_span(struct recent *recent, const struct chart_span *span)
{
    pthread_mutex_lock(&recent->lock);
    history_add(&recent->history, span, &recent->counted);
    pthread_mutex_unlock(&recent->lock);
}

void recent_clear_history(struct recent *recent)
{
    pthread_mutex_lock(&recent->lock);
    history_clear(&recent->history);
    pthread_mutex_unlock(&recent->lock);
}

struct chart *recent_chart(struct recent *recent, struct chart_range *range)
{
    struct chart *chart;

    pthread_mutex_lock(&recent->lock);
    if (range->from_us < history_start_us(&recent->history))
        range->from_us = history_start_us(&recent->history);
    chart = chart_new(range);
    if (chart)
        history_draw(&recent->history, range->from_us, chart);
    pthread_mutex_unlock(&recent->lock);
    return chart;
}

json_t *recent_totals(struct recent *recent, const struct chart_range *range,
                      const struct chart_units *units, int cells)
{
    json_t *view;

    pthread_mutex_lock(&recent->lock);
    view = totals_view(history_totals_from(&recent->history, range->from_us),
                       history_totals_to(&recent->history, range->to_us), units, cells);
    pthread_mutex_unlock(&recent->lock);
    return view;
}
