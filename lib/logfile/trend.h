/*
 * What the voltage shows of the way that a current flows, over one stretch of a log. It rests on
 * one rule: under a current that has not fallen, the voltage rises in charge and falls in
 * discharge. Ways are +1 for charge, -1 for discharge, and 0 for not clear.
 */
#ifndef LIB_LOGFILE_TREND_H
#define LIB_LOGFILE_TREND_H

#include <stdbool.h>
#include <stdint.h>

/* What came before a stretch. */
struct trend_entry {
    double volts;      /* just before; NAN if that is not known */
    double rest_hours; /* 0 if a current flowed until then */
    double ma;         /* as the last stretch ended */
    int way;           /* of that stretch */
};

struct trend {
    struct trend_entry entry;
    int64_t rows;
    double first_v, first_ma, last_v;
    double mah, hours, volt_mah;
    struct {
        double extreme_v, extreme_ma, extreme_mah; /* the furthest that it has gone this way */
        double advance_v, retreat_v, retreat_mah;
    } side[2]; /* discharge, charge */
};

void trend_begin(struct trend *trend, const struct trend_entry *entry);
void trend_add(struct trend *trend, double volts, double ma, double hours);
/* Whether a jump to `volts` only goes on as the stretch has gone so far. */
bool trend_goes_on(const struct trend *trend, double volts);
/* Whether some part of it looks as if it went that way. */
bool trend_went(const struct trend *trend, int way);
/* The charge that moved while it did, if that took too long for a spike or for relaxing; or 0. */
double trend_went_mah(const struct trend *trend, int way);
/* Whether, under too much current for a trickle, it went on that way long after relaxing. */
bool trend_slides(const struct trend *trend, int way);
/* Whether it may be a trickle, in which the voltage only settles from a faster charge. */
bool trend_may_settle(const struct trend *trend);
/* `blur_v` is the most that noise and rounding explain. `after_v` is under less load, or NAN. */
int trend_way(const struct trend *trend, double blur_v, double after_v);

#endif
