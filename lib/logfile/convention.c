#include "lib/logfile/convention.h"

#include <math.h>

#include "lib/logfile/counter.h"

#define LEAST_LEAP 0.2 /* of the current */
#define CLEARLY 4
#define MATTERS 0.005 /* of all the charge */

static void hold_against_counter(struct convention *convention, const struct reading *from,
                                 const struct reading *to, bool leaps)
{
    const struct counted counted = counter_between(from, to);
    const double mah = fabs(counted.mah) + counted.discharge_mah, hours = timeline_hours(from, to);

    convention->counter_moves |= mah > 0;
    /* Of a step that has ended, a counter that has started again says nothing. */
    if (!leaps || (counted.restarted && to->current_ma == 0))
        return;
    convention->by_counter.after_mah +=
        fabs(mah - (counted.restarted ? 0 : fabs(from->current_ma) * hours));
    convention->by_counter.before_mah += fabs(mah - fabs(to->current_ma) * hours);
}

void convention_add(struct convention *convention, const struct reading *from,
                    const struct reading *to)
{
    const double hours = timeline_hours(from, to), passed = to->step_time - from->step_time;
    const double was_ma = fabs(from->current_ma), now_ma = fabs(to->current_ma);
    const bool turns =
        from->state >= STATE_CHARGE && to->state >= STATE_CHARGE && from->state != to->state;
    const double leap_ma = turns ? was_ma + now_ma : fabs(to->current_ma - from->current_ma);
    const bool leaps = leap_ma > LEAST_LEAP * fmax(was_ma, now_ma);

    convention->moved_mah += (was_ma + now_ma) / 2 * hours;
    hold_against_counter(convention, from, to, leaps);
    if (passed > 0 && !leaps) {
        convention->step_time += passed;
        convention->step_hours += hours;
    } else if (passed <= 0 && to->step_time >= 0 && hours > 0) {
        convention->leap_mah += leap_ma * hours;
        convention->leap_ma_steps += leap_ma * to->step_time;
    }
}

/* +1 for before, -1 for after, 0 if it is not clear or hardly matters. */
static int lean(const struct convention *convention, struct misplaced misplaced)
{
    const double more = fmax(misplaced.after_mah, misplaced.before_mah);
    const double less = fmin(misplaced.after_mah, misplaced.before_mah);

    if (!(more > CLEARLY * less && more - less > MATTERS * convention->moved_mah))
        return 0;
    return misplaced.after_mah > misplaced.before_mah ? 1 : -1;
}

enum logfile_role convention_shows_before(const struct convention *convention)
{
    const int by_counter = convention->counter_moves ? lean(convention, convention->by_counter) : 0;
    double in_new_mah;

    if (by_counter || convention->step_time == 0)
        return by_counter > 0 ? LOGFILE_COUNTER : LOGFILE_TIME;
    in_new_mah = convention->leap_ma_steps * convention->step_hours / convention->step_time;
    return lean(convention,
                (struct misplaced){in_new_mah, fabs(convention->leap_mah - in_new_mah)}) > 0
               ? LOGFILE_STEP_TIME
               : LOGFILE_TIME;
}
