#include "daemon/scenarios/jobs/charge_end.h"

#include <math.h>

#define S_PER_HOUR 3600.0
#define MINUTE_S 60.0

#define LEAST_RATE_C 0.01 /* less is no charge, but an ADC's offset */
#define QUIET_SHARE (1.0 / 20)
#define LOW_SHARE (1.0 / 3)
#define LOW_S (2 * S_PER_HOUR) /* longer than any top-off */

/* As for the standard slow charge, of 14 hours at C/10. */
#define SLOW_CAPACITIES 1.4
#define SLOW_S (14 * S_PER_HOUR)
#define SLOW_LEAST_S (4 * S_PER_HOUR) /* a fast charger knows better, and has ended by now */
#define BLOCK_SHARE 0.1
#define LEVEL_V 0.002 /* a block; on its plateau a cell rises by some four times that */

/* Twice what any -dV charger waits for. A pack from storage has a false peak at first. */
#define OVERRUN_V 0.03
#define OVERRUN_MINUTES 3
#define OVERRUN_HOLD_OFF_S 600.0
#define STRONG_SHARE 0.9

/* Whether a span of `span_s` has passed in which the mean current was no more than `most_ma`. */
static bool stayed_below(struct charge_point *since, struct charge_point now, double most_ma,
                         double span_s)
{
    if (now.mah - since->mah > most_ma * span_s / S_PER_HOUR)
        *since = now;
    return now.seconds - since->seconds >= span_s;
}

static void watch_level(struct charge_watch *watch, struct charge_point now)
{
    double mean_v;

    watch->block_sum_v += watch->minute_v;
    watch->block_minutes++;
    if (now.mah - watch->block.mah < BLOCK_SHARE * fmax(watch->nominal_mah, now.mah))
        return;
    mean_v = watch->block_sum_v / watch->block_minutes;
    watch->level = mean_v - watch->last_block_v < LEVEL_V;
    watch->last_block_v = mean_v;
    watch->block_sum_v = watch->block_minutes = 0;
    watch->block = now;
}

/* A minute's voltage is its highest, which pauses do not lower. */
static void close_minute(struct charge_watch *watch, struct charge_point now)
{
    const double mean_ma =
        (now.mah - watch->minute.mah) * S_PER_HOUR / (now.seconds - watch->minute.seconds);
    const bool strong = mean_ma >= STRONG_SHARE * watch->peak_ma;

    watch->peak_ma = fmax(watch->peak_ma, mean_ma);
    if (now.seconds > OVERRUN_HOLD_OFF_S)
        watch->peak_v = fmax(watch->peak_v, watch->minute_v);
    if (strong && watch->minute_v < watch->peak_v - OVERRUN_V)
        watch->fallen_minutes++;
    else
        watch->fallen_minutes = 0;
    watch_level(watch, now);
    watch->minute = now;
    watch->minute_v = 0;
}

enum charge_end charge_watch_take(struct charge_watch *watch, struct charge_point now,
                                  double cell_v)
{
    const double least_ma = LEAST_RATE_C * watch->nominal_mah;

    watch->minute_v = fmax(watch->minute_v, cell_v);
    if (now.seconds - watch->minute.seconds >= MINUTE_S)
        close_minute(watch, now);
    if (stayed_below(&watch->quiet, now, fmax(QUIET_SHARE * watch->peak_ma, least_ma),
                     watch->quiet_s))
        return watch->peak_ma > least_ma ? CHARGE_FELL_QUIET : CHARGE_NEVER_BEGAN;
    if (!watch->nickel)
        return CHARGE_GOES_ON;
    if (stayed_below(&watch->low, now, LOW_SHARE * watch->peak_ma, fmax(LOW_S, watch->quiet_s)))
        return CHARGE_STEPPED_DOWN;
    if (watch->fallen_minutes >= OVERRUN_MINUTES)
        return CHARGE_OVERRAN;
    if (watch->level && now.seconds >= SLOW_LEAST_S &&
        (now.mah >= SLOW_CAPACITIES * watch->nominal_mah || now.seconds >= SLOW_S))
        return CHARGE_LEVELLED;
    return CHARGE_GOES_ON;
}
