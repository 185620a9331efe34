#include "daemon/bench/recent.h"

#include "hal/condition.h"

void recent_init(struct recent *recent)
{
    condition_init_lock(&recent->lock);
}

void recent_add_frame(struct recent *recent, const struct dq_frame *frame)
{
    pthread_mutex_lock(&recent->lock);
    recent->frames[recent->frame_count++ % RECENT_FRAMES_KEPT] = *frame;
    pthread_mutex_unlock(&recent->lock);
}

size_t recent_frames(struct recent *recent, struct dq_frame *frames, size_t room)
{
    size_t count = room < RECENT_FRAMES_KEPT ? room : RECENT_FRAMES_KEPT;

    pthread_mutex_lock(&recent->lock);
    if (count > recent->frame_count)
        count = (size_t)recent->frame_count;
    for (size_t i = 0; i < count; i++)
        frames[i] = recent->frames[(recent->frame_count - count + i) % RECENT_FRAMES_KEPT];
    pthread_mutex_unlock(&recent->lock);
    return count;
}

void recent_add_span(struct recent *recent, const struct chart_span *span)
{
    pthread_mutex_lock(&recent->lock);
    history_add(&recent->history, span);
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
