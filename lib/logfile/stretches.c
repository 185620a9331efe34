#include "lib/logfile/stretches.h"

#include <math.h>

#include "lib/logfile/counter.h"

#define REST 0.005                /* of the highest current */
#define PAUSE_HOURS (30.0 / 3600) /* chargers stop this long to measure */
#define LEAST_JUMP 0.008          /* of the voltage */
#define LEAST_RECOVERY 0.003
#define MOST_GRAIN 0.01
#define SHARPLY 6  /* times the usual change from row to row */
#define LAG_ROWS 2 /* that the voltage may lag behind the current */
#define SMOOTHING 0.125
#define FADING 0.8       /* of the recent current, in a row */
#define LEAP 2           /* times the recent current */
#define STEADY 0.1       /* the most that the current then changes by in a row */
#define NEW_SETTING 0.03 /* the least, for a jump in the voltage to be its doing */
#define LITTLE 0.01
#define LEAST_TOLD 0.3 /* of a stretch's charge, for its counter to be believed */

/* For the voltage to deny a state. */
#define DENYING_ROWS 30
#define DENYING_STEADY_ROWS 5

/* The time that one row stands for. */
struct span {
    int64_t line;
    double hours, ma, volts;
    int told;
    double told_mah;
    enum witness teller;
    bool firmly;
    int claimed;
};

static void ask_counter(const struct stretches *all, const struct reading *from,
                        const struct reading *to, struct span *span)
{
    const struct counted counted = counter_between(from, to);
    double mah = 0;

    span->firmly = !isnan(to->counted_mah[1]);
    if (span->firmly)
        mah = fabs(counted.mah) - counted.discharge_mah;
    else if (all->counter_falls && !counted.restarted)
        mah = counted.mah;
    span->told = (mah > 0) - (mah < 0);
    span->told_mah = fabs(mah);
    span->teller = WITNESS_COUNTER;
}

static struct span span_of(const struct stretches *all, const struct reading *from,
                           const struct reading *to)
{
    const struct reading *row = all->interval == LOGFILE_INTERVAL_BEFORE ? to : from;
    struct span span = {row->line,
                        timeline_hours(from, to),
                        fabs(row->current_ma),
                        row->voltage_v,
                        0,
                        0,
                        WITNESS_STATE,
                        true,
                        0};
    const int stated = (row->state == STATE_CHARGE) - (row->state == STATE_DISCHARGE);

    if (!stated || all->doubts_state) {
        span.claimed = stated;
        ask_counter(all, from, to, &span);
    } else {
        span.told = stated;
        span.told_mah = span.ma * span.hours;
    }
    return span;
}

static double blur_v(const struct stretches *all)
{
    return fmax(1.5 * all->grain_v, 3 * all->noise_v);
}

static void note_way(struct stretches *all, int way, enum witness witness)
{
    const struct turn turn = {all->way ? all->line : 0, way > 0 ? STATE_CHARGE : STATE_DISCHARGE};

    all->way_mah[way > 0] += all->mah;
    all->shown_mah[witness] += all->mah;
    if (!all->way_line[way > 0])
        all->way_line[way > 0] = all->line;
    if (way != all->way && all->turns)
        all->failed |= tape_add(all->turns, &turn, sizeof(turn), all->error) < 0;
    all->since_mah = all->mah + (way == all->way ? all->since_mah : 0);
    all->way = way;
}

/* `way` is the stretch's, which may be unclear only because it holds a turn. */
static void try_claim(struct stretches *all, int way, int seen, bool told, double eased_v)
{
    const struct trend *trend = &all->trend;
    const bool by_counter = told && way && (all->firmly || all->counter_agreed || seen == way);
    const double mah = way == -all->claimed && (by_counter || seen == way) ? all->mah
                       : by_counter || !all->seeks_turns                   ? 0
                       : !way && trend_slides(trend, -all->claimed)
                           ? all->mah
                           : trend_went_mah(trend, -all->claimed);
    /* When a trickle stops, the voltage does not rise. */
    const bool recovers = eased_v - trend->last_v > fmax(blur_v(all), LEAST_RECOVERY * eased_v);
    const bool faint = all->claimed > 0 ? trend_may_settle(trend) && !recovers
                                        : isnan(trend->entry.volts) && !trend_went(trend, 1);

    all->counter_agreed |= told && seen == all->told;
    if (mah == 0 ||
        (!by_counter && all->steady_rows < DENYING_STEADY_ROWS && trend->rows < DENYING_ROWS))
        return;
    all->denied_mah[by_counter ? DENIED_BY_COUNTER
                    : faint    ? DENIED_FAINTLY
                               : DENIED_BY_VOLTAGE] += mah;
    all->denied_line = all->denied_line ? all->denied_line : all->line;
}

/* Returns its way. `eased_v` is the voltage once its current has stopped or halved, or NAN. */
static int close_stretch(struct stretches *all, double eased_v)
{
    const int seen = trend_way(&all->trend, blur_v(all), eased_v);
    const bool told = all->told && all->told_mah >= LEAST_TOLD * all->mah;
    /* Some count what is taken out as positive. */
    const int way = !told ? seen : all->firmly || seen != -all->told ? all->told : 0;

    if (all->claimed)
        try_claim(all, way, seen, told, eased_v);
    if (way) {
        note_way(all, way, told ? all->teller : WITNESS_VOLTAGE);
        return way;
    }
    all->unclear_mah += all->mah;
    if (all->mah >= all->most_unclear_mah) {
        all->most_unclear_mah = all->mah;
        all->unclear_line = all->line;
        all->unclear_last_line = all->last_line;
        all->may_go[0] = trend_went(&all->trend, -1);
        all->may_go[1] = trend_went(&all->trend, 1);
    }
    /* A little that is not clear does not break the thread. */
    return all->mah < LITTLE * all->since_mah ? all->trend.entry.way : 0;
}

static void open_stretch(struct stretches *all, const struct span *span)
{
    const double eased_v = all->resting                  ? all->rest_v
                           : span->ma < all->last_ma / 2 ? span->volts
                                                         : NAN;
    const struct trend_entry entry = {.volts = all->resting ? all->rest_v
                                               : all->line  ? all->trend.last_v
                                                            : NAN,
                                      .rest_hours = all->resting ? fmax(all->rest_hours, 1e-9) : 0,
                                      .ma = all->recent_ma,
                                      .way = all->line ? close_stretch(all, eased_v) : 0};

    trend_begin(&all->trend, &entry);
    all->line = span->line;
    all->mah = all->told_mah = all->recent_ma = 0;
    all->told = 0;
    all->claimed = span->claimed;
}

static bool is_steady(const struct stretches *all, const struct span *span)
{
    return fabs(span->ma - all->last_ma) < STEADY * all->last_ma;
}

static bool ends_stretch(const struct stretches *all, const struct span *span)
{
    const double change_v = fabs(span->volts - all->trend.last_v);
    const bool large = change_v > fmax(LEAST_JUMP * span->volts, 2.5 * all->grain_v);
    const bool set_anew =
        all->steady_rows >= LAG_ROWS && fabs(span->ma - all->last_ma) > NEW_SETTING * all->last_ma;

    if (span->claimed != all->claimed || (span->told && all->told && span->told != all->told))
        return true;
    if (all->teller == WITNESS_STATE && all->told && !span->told)
        return true;
    if (all->resting)
        return all->rest_hours > PAUSE_HOURS || large || isnan(change_v);
    if (span->teller == WITNESS_STATE && !all->told)
        return true;
    if (all->told || all->trend.rows < LAG_ROWS)
        return false;
    return span->ma > LEAP * all->recent_ma ||
           (all->steady_rows >= LAG_ROWS && !is_steady(all, span)) ||
           (large && (set_anew || change_v > SHARPLY * all->pace_v) &&
            !trend_goes_on(&all->trend, span->volts));
}

static void learn_pace(struct stretches *all, double change_v)
{
    const double size_v = fabs(change_v);

    if (!(all->trend.rows > 0 && size_v >= 0))
        return;
    if (size_v > 0)
        all->grain_v =
            fmin(all->grain_v > 0 ? all->grain_v : MOST_GRAIN * all->trend.last_v, size_v);
    all->pace_v += (size_v - all->pace_v) * (all->pace_v > 0 ? SMOOTHING : 1);
    all->noise_v +=
        ((change_v * all->last_change_v < 0 ? fmin(size_v, fabs(all->last_change_v)) : 0) -
         all->noise_v) *
        SMOOTHING;
    all->last_change_v = size_v > 0 ? change_v : all->last_change_v;
}

static void add_span(struct stretches *all, const struct span *span)
{
    all->peak_ma = fmax(all->peak_ma, span->ma);
    if (span->ma <= REST * all->peak_ma && !(span->told && span->firmly && span->ma > 0)) {
        all->rest_hours = (all->resting ? all->rest_hours : 0) + span->hours;
        all->rest_v = span->volts;
        all->resting = true;
        all->unclear_mah += span->ma * span->hours;
        return;
    }
    if (!all->line || ends_stretch(all, span))
        open_stretch(all, span);
    else if (is_steady(all, span))
        learn_pace(all, span->volts - all->trend.last_v);
    all->resting = false;
    all->steady_rows = is_steady(all, span) ? all->steady_rows + 1 : 0;
    all->last_ma = span->ma;
    all->last_line = span->line;
    all->recent_ma = fmax(span->ma, FADING * all->recent_ma);
    all->mah += span->ma * span->hours;
    if (span->told) {
        all->told = span->told;
        all->told_mah += span->told_mah;
        all->teller = span->teller;
        all->firmly = span->firmly;
    }
    trend_add(&all->trend, span->volts, span->ma, span->hours);
}

bool stretches_add(void *stretches, const struct reading *from, const struct reading *to)
{
    struct stretches *all = stretches;
    struct span span;

    if (!all->started && all->interval == LOGFILE_INTERVAL_BEFORE) {
        span = span_of(all, from, from);
        add_span(all, &span);
    }
    all->started = true;
    span = span_of(all, from, to);
    add_span(all, &span);
    return !all->failed;
}

int stretches_finish(struct stretches *stretches)
{
    if (stretches->line)
        close_stretch(stretches, stretches->resting ? stretches->rest_v : NAN);
    stretches->line = 0;
    return stretches->failed ? -1 : 0;
}
