#include "lib/logfile/trend.h"

#include <math.h>

/* Shares of the voltage. */
#define LEAST_LIFT 0.003     /* from where it was before the current flowed */
#define LEAST_RECOVERY 0.01  /* after it has stopped */
#define LEAST_DRIFT 0.03     /* with neither to go by */
#define MOST_WAVER 0.02      /* as a regulator hunts */
#define MOST_CREEP 0.007     /* once it has relaxed */
#define MOST_RETREAT 0.05    /* as in a nickel cell's peak */
#define MOST_RELAXATION 0.12 /* after the current has fallen */
#define MOST_STEP 0.4        /* more, and the battery was not there */

#define NOT_FALLEN 0.9 /* of the current */
#define TRICKLE 0.3
#define BRIEF 0.15 /* of the charge */
#define SETTLING_HOURS (1.0 / 60)
#define RELAXING_HOURS (10.0 / 60)

void trend_begin(struct trend *trend, const struct trend_entry *entry)
{
    *trend = (struct trend){.entry = *entry, .last_v = NAN};
}

void trend_add(struct trend *trend, double volts, double ma, double hours)
{
    if (!(volts > 0))
        return;
    if (trend->rows++ == 0) {
        trend->first_v = trend->side[0].extreme_v = trend->side[1].extreme_v = volts;
        trend->first_ma = ma;
        if (fabs(trend->entry.volts / volts - 1) > MOST_STEP)
            trend->entry.volts = NAN;
    }
    trend->last_v = volts;
    trend->mah += ma * hours;
    trend->hours += hours;
    trend->volt_mah += volts * ma * hours;
    for (int i = 0; i < 2; i++) {
        const int way = 2 * i - 1;
        double back_v = way * (trend->side[i].extreme_v - volts);

        if (back_v <= 0) {
            trend->side[i].extreme_v = volts;
            trend->side[i].extreme_ma = ma;
            trend->side[i].extreme_mah = trend->mah;
        } else if (ma < NOT_FALLEN * trend->side[i].extreme_ma) {
            back_v -= MOST_RELAXATION * volts;
        }
        if (back_v > trend->side[i].retreat_v) {
            trend->side[i].retreat_v = back_v;
            trend->side[i].retreat_mah = trend->mah - trend->side[i].extreme_mah;
        }
        if (ma >= NOT_FALLEN * trend->first_ma)
            trend->side[i].advance_v =
                fmax(trend->side[i].advance_v, way * (volts - trend->first_v));
    }
}

bool trend_goes_on(const struct trend *trend, double volts)
{
    const double from_v = trend->entry.rest_hours > 0 && !isnan(trend->entry.volts)
                              ? trend->entry.volts
                              : trend->first_v;

    return (trend->last_v - from_v) * (volts - trend->last_v) > 0;
}

/* A stretch in shares of its mean voltage. */
struct shape {
    double volts, blur;
    double step, lift; /* its first and its mean, from before it; NAN if that is not known */
    double travel;     /* from its first to its last */
    double ma;
};

/* Whether it never went far the other way, as it would if it held a turn. */
static bool keeps_to(const struct trend *trend, const struct shape *shape, int way)
{
    const double gone = trend->side[way > 0].advance_v / shape->volts + fmax(way * shape->step, 0);

    return trend->side[way > 0].retreat_v / shape->volts <=
           fmax(2 * shape->blur, fmin(gone / 4, MOST_RETREAT));
}

static int by_itself(const struct trend *trend, const struct shape *shape, double after_v)
{
    const double recovery = (after_v - trend->last_v) / shape->volts;

    for (int way = -1; way <= 1; way += 2) {
        const bool drifts =
            trend->side[way > 0].advance_v / shape->volts >= fmax(LEAST_DRIFT, 2 * shape->blur);
        const bool recovers = -way * recovery >= fmax(LEAST_RECOVERY, shape->blur) &&
                              fabs(recovery) < MOST_STEP && way * shape->travel > -shape->blur;

        if ((drifts || recovers) && keeps_to(trend, shape, way))
            return way;
    }
    return 0;
}

static int by_lift(const struct trend *trend, const struct shape *shape)
{
    const struct trend_entry *entry = &trend->entry;
    const int way = shape->lift > 0 ? 1 : -1;
    /* The voltage may only be relaxing from a far larger current the other way. */
    const bool may_relax = way == -entry->way && shape->ma < TRICKLE * entry->ma &&
                           way * shape->travel < MOST_RELAXATION;

    /* A turn without a rest moves the voltage for good, and it goes on moving. */
    if (way != entry->way && entry->rest_hours == 0 && way * shape->travel < shape->blur)
        return way * (shape->step + shape->travel) < MOST_WAVER && !trend_went(trend, way)
                   ? entry->way
                   : 0;
    if (way * shape->step <= -shape->blur)
        return may_relax ? entry->way : 0;
    if (may_relax && (way * shape->step < shape->blur || entry->rest_hours < SETTLING_HOURS))
        return 0;
    return keeps_to(trend, shape, way) ? way : 0;
}

/* Whether it went back for longer than relaxing takes, and then came on again: two turns. */
static bool sags(const struct trend *trend, const struct shape *shape, int way)
{
    const double furthest_v = trend->side[way < 0].extreme_v;

    return way * (trend->first_v - furthest_v) / shape->volts >=
               fmax(LEAST_RECOVERY, shape->blur) &&
           way * (trend->last_v - furthest_v) / shape->volts >= fmax(MOST_CREEP, shape->blur) &&
           trend->side[way < 0].extreme_mah / shape->ma > 2 * RELAXING_HOURS;
}

/* The current has fallen or turned, and either makes the voltage go back. */
static int after_fall(const struct trend *trend, const struct shape *shape)
{
    const int way = trend->entry.way;
    const bool trickles = shape->ma < TRICKLE * trend->entry.ma;
    const double back = -way * shape->travel;

    if (back >= (trickles ? MOST_RELAXATION : MOST_RETREAT))
        return keeps_to(trend, shape, -way) ? -way : 0;
    if (sags(trend, shape, way))
        return 0;
    if (back < fmax(LEAST_RECOVERY, shape->blur))
        return trend->side[way > 0].retreat_v / shape->volts < MOST_RELAXATION &&
                       trend_went_mah(trend, -way) == 0
                   ? way
                   : 0;
    /* Relaxation is quick at first, and then as good as over. */
    return trickles && fabs(trend->last_v / shape->volts - 1) < fmin(back / 4, MOST_CREEP) ? way
                                                                                           : 0;
}

bool trend_went(const struct trend *trend, int way)
{
    return trend->side[way < 0].retreat_v > MOST_RETREAT * trend->last_v;
}

double trend_went_mah(const struct trend *trend, int way)
{
    const double mah = trend->side[way < 0].retreat_mah;

    if (!trend_went(trend, way) || mah <= BRIEF * trend->mah)
        return 0;
    return trend->hours * mah / trend->mah > RELAXING_HOURS ? mah : 0;
}

bool trend_slides(const struct trend *trend, int way)
{
    return trend->entry.rest_hours == 0 && trend->entry.way == -way &&
           trend->first_ma >= TRICKLE * trend->entry.ma && trend->hours > 2 * RELAXING_HOURS &&
           way * (trend->last_v - trend->first_v) > MOST_WAVER * trend->last_v &&
           way * (trend->last_v - trend->volt_mah / trend->mah) > MOST_CREEP * trend->last_v;
}

bool trend_may_settle(const struct trend *trend)
{
    const double fall_v = trend->side[1].retreat_v;
    const bool flattens = fabs(trend->last_v - trend->volt_mah / trend->mah) < fall_v / 3;

    return (isnan(trend->entry.volts) || trend->first_ma < TRICKLE * trend->entry.ma) &&
           fall_v < (flattens ? MOST_RELAXATION : MOST_RETREAT) * trend->first_v;
}

int trend_way(const struct trend *trend, double blur_v, double after_v)
{
    const struct trend_entry *entry = &trend->entry;
    struct shape shape;

    if (trend->mah == 0)
        return 0;
    shape.volts = trend->volt_mah / trend->mah;
    shape.blur = fmax(LEAST_LIFT, blur_v / shape.volts);
    shape.step = (trend->first_v - entry->volts) / shape.volts;
    shape.lift = 1 - entry->volts / shape.volts;
    shape.travel = (trend->last_v - trend->first_v) / shape.volts;
    shape.ma = trend->mah / trend->hours;
    if (isnan(shape.lift))
        return by_itself(trend, &shape, after_v);
    if (entry->rest_hours == 0 && fmin(trend->first_ma, shape.ma) < NOT_FALLEN * entry->ma) {
        shape.step = 0;
        return entry->way ? after_fall(trend, &shape) : by_itself(trend, &shape, after_v);
    }
    if (fabs(shape.lift) >= shape.blur)
        return by_lift(trend, &shape);
    if (entry->rest_hours == 0 && entry->way && keeps_to(trend, &shape, entry->way))
        return entry->way;
    return by_itself(trend, &shape, after_v);
}
