#include "lib/logfile/polarity.h"

#include <math.h>

#include "lib/logfile/counter.h"

/* Of the voltage: how far a run's mean must lie from where it was before, or from its own start. */
#define LEAST_LIFT 0.005
#define LEAST_DRIFT 0.02
#define MOST_STEP 0.4 /* more, and the battery was not there before */

#define NOT_FALLEN 0.9 /* of the current */
#define LEAST_LEAP 0.2

#define CLEARLY 9
#define LEAST_ROWS 8
#define LEAST_HOURS (1.0 / 60)

/* Under a current that has not fallen, a battery's voltage moves with the charge that goes in. */
static void count_run(const struct polarity *polarity, struct votes *votes)
{
    const double mean_v = polarity->run.volt_mah / polarity->run.telling_mah;
    const double lift = polarity->run.sign * (mean_v / polarity->run.from_v - 1);

    if (isfinite(lift) && fabs(lift) >= (polarity->run.from_ma > 0 ? LEAST_DRIFT : LEAST_LIFT))
        *(lift > 0 ? &votes->as_written : &votes->inverted) += polarity->run.mah;
}

static void begin_run(struct polarity *polarity, const struct reading *before,
                      const struct reading *first)
{
    const bool stepped =
        before != first && fabs(before->voltage_v / first->voltage_v - 1) < MOST_STEP;

    count_run(polarity, &polarity->by_runs);
    polarity->run.sign = (first->current_ma > 0) - (first->current_ma < 0);
    polarity->run.from_v = stepped ? before->voltage_v : first->voltage_v;
    polarity->run.from_ma = stepped ? 0 : fabs(first->current_ma);
    polarity->run.mah = polarity->run.telling_mah = polarity->run.volt_mah = 0;
}

static void vote(struct votes *votes, double weight)
{
    if (!isnan(weight))
        *(weight > 0 ? &votes->as_written : &votes->inverted) += fabs(weight);
}

void polarity_add(struct polarity *polarity, const struct reading *from, const struct reading *to)
{
    const double hours = timeline_hours(from, to), mah = fabs(from->current_ma) * hours;
    const bool same_sign = (to->current_ma > 0) - (to->current_ma < 0) ==
                           (from->current_ma > 0) - (from->current_ma < 0);

    if (polarity->rows++ == 0)
        begin_run(polarity, from, from);
    polarity->moved_mah += mah;
    polarity->hours += hours;
    polarity->run.mah += mah;
    if (from->voltage_v > 0 && fabs(from->current_ma) >= NOT_FALLEN * polarity->run.from_ma) {
        polarity->run.telling_mah += mah;
        polarity->run.volt_mah += from->voltage_v * mah;
    }
    if (fabs(to->current_ma - from->current_ma) > LEAST_LEAP * fabs(from->current_ma))
        vote(&polarity->by_steps,
             (to->current_ma - from->current_ma) * (to->voltage_v - from->voltage_v));
    if (!same_sign) {
        begin_run(polarity, from, to);
    } else if (!isnan(to->counted_mah[0] + to->counted_mah[1])) {
        const struct counted counted = counter_between(from, to);

        vote(&polarity->by_counters,
             polarity->run.sign * (fabs(counted.mah) - counted.discharge_mah));
    }
}

static bool wins(const struct polarity *polarity, double votes, double against)
{
    return votes > CLEARLY * against && votes > polarity->moved_mah / 2;
}

enum polarity_verdict polarity_judge(const struct polarity *polarity)
{
    const struct votes *counters = &polarity->by_counters, *steps = &polarity->by_steps;
    struct votes runs = polarity->by_runs;

    count_run(polarity, &runs);
    if (wins(polarity, counters->as_written, counters->inverted))
        return POLARITY_AS_WRITTEN;
    if (wins(polarity, runs.as_written, runs.inverted))
        return POLARITY_AS_WRITTEN;
    if (wins(polarity, counters->inverted, counters->as_written))
        return POLARITY_INVERTED_BY_COUNTERS;
    if (runs.inverted <= polarity->moved_mah / 4 &&
        steps->inverted <= 2 * CLEARLY * steps->as_written)
        return POLARITY_UNKNOWN;
    if (polarity->rows < LEAST_ROWS || polarity->hours < LEAST_HOURS ||
        runs.inverted < runs.as_written * 2)
        return POLARITY_DOUBTFUL;
    return wins(polarity, runs.inverted, runs.as_written) ? POLARITY_INVERTED_BY_VOLTAGE
                                                          : POLARITY_SUSPECT;
}
