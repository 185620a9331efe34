#include "daemon/records/history.h"

#include "hal/clock.h"

/* The levels reach back 68 minutes, 18 hours, 12 days and 194 days. */
static const int64_t widths_us[HISTORY_LEVELS] = {US_PER_S, 16 * US_PER_S, 256 * US_PER_S,
                                                  4096 * US_PER_S};

void history_clear(struct history *history)
{
    for (int i = 0; i < HISTORY_LEVELS; i++)
        history->levels[i].count = 0;
}

void history_add(struct history *history, const struct chart_span *span)
{
    for (int i = 0; i < HISTORY_LEVELS; i++) {
        struct history_level *level = &history->levels[i];
        struct chart_span *last = &level->spans[(level->count + HISTORY_SPANS - 1) % HISTORY_SPANS];

        if (level->count > 0 && last->time_us / widths_us[i] == span->time_us / widths_us[i])
            chart_span_merge(last, span);
        else
            level->spans[level->count++ % HISTORY_SPANS] = *span;
    }
}

static uint64_t oldest(const struct history_level *level)
{
    return level->count > HISTORY_SPANS ? level->count - HISTORY_SPANS : 0;
}

static int64_t start_us(const struct history_level *level)
{
    return level->count ? level->spans[oldest(level) % HISTORY_SPANS].time_us : 0;
}

int64_t history_start_us(const struct history *history)
{
    return start_us(&history->levels[HISTORY_LEVELS - 1]);
}

void history_draw(const struct history *history, int64_t from_us, struct chart *chart)
{
    const struct history_level *level = history->levels;

    while (level < &history->levels[HISTORY_LEVELS - 1] && oldest(level) > 0 &&
           start_us(level) > from_us)
        level++;
    for (uint64_t i = oldest(level); i < level->count; i++)
        chart_add(chart, &level->spans[i % HISTORY_SPANS]);
}
