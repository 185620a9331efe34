#include "lib/replay/between.h"

#include <math.h>
#include <string.h>

#include "lib/setup/registers.h"

#define LEAST_LEAP 0.2 /* of the current */
#define LEAST_SWING_MV 0.1
#define CHOP_US 500000
#define MOST_CHOPS 120
#define LEAST_COUNTS 2
#define SHARE_SLACK 0.1
#define NAC_BITS (1U << BQ_NACH | 1U << BQ_NACL)

static int64_t duration_us(const struct between *between)
{
    return between->after.time_us - between->before.time_us;
}

static bool differ(double a_ma, double b_ma)
{
    return fabs(a_ma - b_ma) > LEAST_LEAP * fmax(fabs(a_ma), fabs(b_ma));
}

bool between_swings(const struct logfile_registers *before)
{
    const double low_mv = before->pins[LOGFILE_SR_MIN], high_mv = before->pins[LOGFILE_SR_MAX];

    return differ(low_mv, high_mv) && high_mv - low_mv > LEAST_SWING_MV;
}

static double current_at(const struct replay *replay, double sr_mv)
{
    return setup_current_ma(replay_wired_for(replay), &replay->pack, sr_mv * 1000);
}

/* Two levels with the right mean. SB is lowest where the most is drawn. */
static void chop(struct between *between, const struct replay *replay, const double *pins)
{
    const double one_ma = current_at(replay, pins[LOGFILE_SR_MIN]);
    const double other_ma = current_at(replay, pins[LOGFILE_SR_MAX]);
    const double pack_v = setup_cell_v(replay_wired_for(replay), 1e6) * replay->pack.cells;
    const double low_ma = fmin(one_ma, other_ma), high_ma = fmax(one_ma, other_ma);

    between->chops = (int)fmin(ceil((double)duration_us(between) / CHOP_US), MOST_CHOPS);
    between->other_share =
        fmin(fmax((between->before.current_ma - low_ma) / (high_ma - low_ma), 0), 1);
    between->other = between->before;
    between->before.current_ma = low_ma;
    between->before.voltage_v = pins[LOGFILE_SB_MIN] * pack_v;
    between->other.current_ma = high_ma;
    between->other.voltage_v = pins[LOGFILE_SB_MAX] * pack_v;
}

void between_by_mean(struct between *between, const struct replay *replay,
                     const struct logfile_registers *before, const struct logfile_registers *after,
                     bool again)
{
    const double *pins = before->pins;
    const double before_ma = current_at(replay, pins[LOGFILE_SR]);
    const double after_ma = current_at(replay, after->pins[LOGFILE_SR]);
    const double share = (between->before.current_ma - before_ma) / (after_ma - before_ma);
    const bool steps = differ(before_ma, after_ma) && share >= 0 && share <= 1;
    const bool spans = !differ(fabs(after->pins[LOGFILE_SR] - pins[LOGFILE_SR]),
                               pins[LOGFILE_SR_MAX] - pins[LOGFILE_SR_MIN]);

    if (between_swings(before) && (again || !steps || !spans)) {
        chop(between, replay, pins);
    } else if (steps) {
        between->before.current_ma = before_ma;
        between->after.current_ma = after_ma;
        between->after_us = (int64_t)(share * (double)duration_us(between));
    }
}

bool between_leaps(const struct between *between, const struct replay *replay)
{
    const double leap_ma = fabs(between->after.current_ma - between->before.current_ma);

    return differ(between->before.current_ma, between->after.current_ma) &&
           leap_ma * (double)duration_us(between) / 3600e6 >
               LEAST_COUNTS * setup_mah_per_count(&replay->gauge.config, &replay->pack);
}

/* What NAC would move by with one row's inputs throughout; NAN if more than counting happens. */
static double counts_with(const struct between *between, const struct replay *replay,
                          const struct logfile_row *row)
{
    const struct bq_inputs inputs = replay_inputs(replay, row);
    struct bq_gauge gauge = replay->gauge;

    if (bq_gauge_advance(&gauge, &inputs, (uint64_t)duration_us(between)))
        return NAN;
    return (double)bq_gauge_nac(&gauge) - bq_gauge_nac(&replay->gauge);
}

static bool emptied(const struct bq_chip *chip, const struct logfile_registers *before,
                    const struct logfile_registers *after)
{
    const struct bq_register *flags = bq_chip_register(chip, BQ_FLGS1);
    const unsigned set = after->registers.value[BQ_FLGS1] & ~before->registers.value[BQ_FLGS1];

    for (int i = 0; i < flags->field_count; i++)
        if (set & flags->fields[i].mask && strncmp(flags->fields[i].name, "EDV", 3) == 0)
            return true;
    return false;
}

bool between_by_count(struct between *between, const struct replay *replay,
                      const struct logfile_registers *before, const struct logfile_registers *after)
{
    const double late = counts_with(between, replay, &between->before);
    const double early = counts_with(between, replay, &between->after);
    const double counted = registers_nac(&after->registers) - registers_nac(&before->registers);
    const double share = (counted - late) / (early - late);

    /* A load that is cut off at the end voltage leaves no row to show that voltage. */
    if ((before->present & after->present & NAC_BITS) != NAC_BITS ||
        !(share >= -SHARE_SLACK && share <= 1 + SHARE_SLACK) ||
        emptied(replay->gauge.chip, before, after))
        return false;
    between->after_us = (int64_t)(fmin(fmax(share, 0), 1) * (double)duration_us(between));
    return true;
}
