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

void history_add(struct history *history, const struct chart_span *span,
                 const struct totals *totals)
{
    history->latest = *totals;
    history->latest.time_us = span->time_us;
    for (int i = 0; i < HISTORY_LEVELS; i++) {
        struct history_level *level = &history->levels[i];
        struct chart_span *last =
            &level->entries[(level->count + HISTORY_SPANS - 1) % HISTORY_SPANS].span;

        if (level->count > 0 && last->time_us / widths_us[i] == span->time_us / widths_us[i])
            chart_span_merge(last, span);
        else
            level->entries[level->count++ % HISTORY_SPANS] =
                (struct history_entry){*span, history->latest};
    }
}

static uint64_t oldest(const struct history_level *level)
{
    return level->count > HISTORY_SPANS ? level->count - HISTORY_SPANS : 0;
}

static int64_t start_us(const struct history_level *level)
{
    return level->count ? level->entries[oldest(level) % HISTORY_SPANS].span.time_us : 0;
}

int64_t history_start_us(const struct history *history)
{
    return start_us(&history->levels[HISTORY_LEVELS - 1]);
}

static const struct history_level *finest_with(const struct history *history, int64_t time_us)
{
    const struct history_level *level = history->levels;

    while (level < &history->levels[HISTORY_LEVELS - 1] && oldest(level) > 0 &&
           start_us(level) > time_us)
        level++;
    return level;
}

void history_draw(const struct history *history, int64_t from_us, struct chart *chart)
{
    const struct history_level *level = finest_with(history, from_us);

    for (uint64_t i = oldest(level); i < level->count; i++)
        chart_add(chart, &level->entries[i % HISTORY_SPANS].span);
}

const struct totals *history_totals_from(const struct history *history, int64_t from_us)
{
    const struct history_level *level = finest_with(history, from_us);

    for (uint64_t i = oldest(level); i < level->count; i++)
        if (level->entries[i % HISTORY_SPANS].span.time_us >= from_us)
            return &level->entries[i % HISTORY_SPANS].totals;
    return NULL;
}

const struct totals *history_totals_to(const struct history *history, int64_t to_us)
{
    const struct history_level *level = finest_with(history, to_us);

    if (level->count > 0 && history->latest.time_us <= to_us)
        return &history->latest;
    for (uint64_t i = level->count; i-- > oldest(level);)
        if (level->entries[i % HISTORY_SPANS].span.time_us <= to_us)
            return &level->entries[i % HISTORY_SPANS].totals;
    return NULL;
}
