/* The end of a charge, as the bench tells it. */
#include "daemon/scenarios/jobs/charge_end.h"

#include <math.h>

#include "hal/clock.h"
#include "hal/sim/meter.h"
#include "tests/unit/unit.h"
#include "tests/unit/world/course.h"

#define NOMINAL_MAH 1000.0

/* Looks about every 10 s, through the ADC. */
static enum charge_end watch_pack(struct sim_pack *pack, const struct sim_meter *meter)
{
    static const struct pack_wiring wiring = {20, 1};
    const struct bq_chip *chip = bq_chip_at(0);
    struct charge_watch watch = {pack->spec.chemistry != CHEMISTRY_LI_ION, NOMINAL_MAH,
                                 .quiet_s = CHARGE_QUIET_S};
    struct charge_point now = {0};
    enum charge_end end = CHARGE_GOES_ON;

    sim_pack_drive(pack, SIM_CHARGER, 0);
    for (double look_s = 0; end == CHARGE_GOES_ON && now.seconds < 16 * 3600;) {
        const struct sim_pack_sample sample = sim_pack_sample(pack);
        const struct sim_view view = sim_meter_view(meter, &sample, chip, &wiring);

        now.seconds += (double)view.hold_us / US_PER_S;
        now.mah += setup_current_ma(chip, &wiring, view.bench.sr_uv) * (double)view.hold_us / 3.6e9;
        sim_pack_advance(pack, view.hold_us);
        if (now.seconds >= look_s) {
            end = charge_watch_take(&watch, now, setup_cell_v(chip, view.bench.sb_uv));
            look_s += (double)unit_between(5000, 15000) / 1000;
        }
    }
    return end;
}

TEST_EACH(no_charger_fools_it_whatever_the_pack_holds, 3 * SIM_CHARGER_COUNT)
{
    const enum sim_charger_kind kind = _i / 3;
    struct sim_pack_spec spec;
    struct sim_meter meter;
    struct sim_pack pack;
    enum chemistry chemistry;

    unit_seed(_i);
    do
        chemistry = (enum chemistry)unit_between(0, 2);
    while (!sim_charger_suits(kind, chemistry));
    spec = sim_pack_usual(chemistry, (double)unit_between(250, 2500));
    spec.charger = kind;
    spec.rated_mah = NOMINAL_MAH;
    spec.end_v = chemistry == CHEMISTRY_LI_ION ? 3.04 : 0.9;
    meter = (struct sim_meter){_i % 3, .offset_uv = (double)unit_between(-100, 100)};
    sim_pack_build(&pack, &spec, (double)unit_between(0, 90) / 100);

    ck_assert_int_eq(watch_pack(&pack, &meter),
                     kind == SIM_CHARGER_SLOW ? CHARGE_LEVELLED : CHARGE_FELL_QUIET);
    ck_assert(pack.charger.stage != SIM_STAGE_PAUSE && pack.charger.stage != SIM_STAGE_TOP_OFF);
    ck_assert_double_gt(course_discharge(&pack, spec.end_v).mah, 0.997 * spec.capacity_mah);
}

TEST(a_power_supply_that_never_stops_is_stopped_past_the_peak)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_NICD, NOMINAL_MAH);
    struct sim_pack pack;

    spec.charger = SIM_CHARGER_SLOW;
    spec.charge_ma = NOMINAL_MAH;
    sim_pack_build(&pack, &spec, 0.5);
    ck_assert_int_eq(watch_pack(&pack, &(struct sim_meter){0}), CHARGE_OVERRAN);
    ck_assert_double_eq(sim_pack_charge(&pack), 1);
    ck_assert_double_lt(sim_pack_sample(&pack).temp_c, 45);
}

/* An hour at 1 C, a pause, another at `then_ma`, and `last_ma` for ever. Returns the minute. */
static double minutes_to_end(double pause_min, double then_ma, double last_ma,
                             enum charge_end wanted)
{
    struct charge_watch watch = {true, NOMINAL_MAH, .quiet_s = CHARGE_QUIET_S};
    struct charge_point now = {0};
    enum charge_end end = CHARGE_GOES_ON;

    while (end == CHARGE_GOES_ON && now.seconds < 86400) {
        const double minute = now.seconds / 60;

        now.seconds += 10;
        now.mah += (minute < 60                ? NOMINAL_MAH
                    : minute < 60 + pause_min  ? 0
                    : minute < 120 + pause_min ? then_ma
                                               : last_ma) /
                   360;
        end = charge_watch_take(&watch, now, 1.45);
    }
    ck_assert_int_eq(end, wanted);
    return now.seconds / 60;
}

TEST(a_long_pause_is_waited_out_and_a_strong_trickle_is_not)
{
    ck_assert_double_eq_tol(minutes_to_end(0, 0, 0, CHARGE_FELL_QUIET), 75, 1);
    ck_assert_double_eq_tol(minutes_to_end(13, NOMINAL_MAH, 0, CHARGE_FELL_QUIET), 148, 1);
    ck_assert_double_lt(minutes_to_end(0, 100, 100, CHARGE_STEPPED_DOWN), 300);
}

TEST(an_offset_is_not_a_charge)
{
    struct charge_watch watch = {true, NOMINAL_MAH, .quiet_s = CHARGE_QUIET_S};

    for (int seconds = 10; seconds < CHARGE_QUIET_S; seconds += 10)
        charge_watch_take(&watch, (struct charge_point){seconds, 8.0 * seconds / 3600}, 1.2);
    ck_assert_int_eq(charge_watch_take(&watch, (struct charge_point){CHARGE_QUIET_S, 2}, 1.2),
                     CHARGE_NEVER_BEGAN);
}
