#include "lib/compare/views.h"

#include <stddef.h>

/* Briefer views share an entry. */
#define ENTRY_S 1.0
/* The clock starts again here, before it is too large to add a microsecond to. */
#define CLOCK_LIMIT_S 1e6

static void turn_clock_back(struct views *views)
{
    for (size_t i = 0; i < VIEWS_KEPT; i++) {
        views->at[i].began_s -= views->clock_s;
        views->at[i].end_s -= views->clock_s;
    }
    views->clock_s = 0;
}

void views_add(struct views *views, const struct view *view, double seconds)
{
    size_t last = (views->count + VIEWS_KEPT - 1) % VIEWS_KEPT;

    if (views->count && views->clock_s + seconds - views->at[last].began_s <= ENTRY_S) {
        for (size_t i = 0; i < SENSED_COUNT; i++)
            views->at[last].view.of[i] = range_hull(views->at[last].view.of[i], view->of[i]);
    } else {
        last = views->count++ % VIEWS_KEPT;
        views->at[last].began_s = views->clock_s;
        views->at[last].view = *view;
    }
    views->clock_s += seconds;
    views->at[last].end_s = views->clock_s;
    if (views->clock_s > CLOCK_LIMIT_S)
        turn_clock_back(views);
}

struct range views_since(const struct views *views, enum sensed what, double lag_s)
{
    struct range hull = RANGE_EMPTY;

    for (unsigned back = 1; back <= views->count && back <= VIEWS_KEPT; back++) {
        const size_t i = (views->count - back) % VIEWS_KEPT;

        if (views->at[i].end_s <= views->clock_s - lag_s)
            break;
        hull = range_hull(hull, views->at[i].view.of[what]);
    }
    return hull;
}
