#include "lib/logfile/counter.h"

#include <math.h>

static double step(double from, double to, double expected, bool *restarted)
{
    const double change = to - from;

    if (change == 0 || isnan(change))
        return 0;
    if (to != 0 && ((fabs(to) > fabs(from) && from * to >= 0) ||
                    fabs(fabs(to) - expected) >= fabs(fabs(change) - expected)))
        return change;
    *restarted = true;
    return to;
}

struct counted counter_between(const struct reading *from, const struct reading *to)
{
    const double expected =
        fmax(fabs(from->current_ma), fabs(to->current_ma)) * timeline_hours(from, to);
    struct counted counted = {.restarted = false};

    counted.mah = step(from->counted_mah[0], to->counted_mah[0], expected, &counted.restarted);
    counted.discharge_mah =
        fabs(step(from->counted_mah[1], to->counted_mah[1], expected, &counted.restarted));
    return counted;
}
