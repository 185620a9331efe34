#include <math.h>

#include "hal/clock.h"
#include "tests/unit/unit.h"
#include "tests/unit/world/course.h"

#define CAPACITY_MAH 1500.0

static double end_v(enum chemistry chemistry)
{
    return chemistry == CHEMISTRY_LI_ION ? 3.04 : 0.9;
}

static struct sim_pack make_pack(enum chemistry chemistry, enum sim_charger_kind kind,
                                 double charge)
{
    struct sim_pack_spec spec = sim_pack_usual(chemistry, CAPACITY_MAH);
    struct sim_pack pack;

    spec.charger = kind;
    spec.end_v = end_v(chemistry);
    sim_pack_build(&pack, &spec, charge);
    sim_pack_drive(&pack, SIM_REST, 0);
    return pack;
}

TEST_EACH(every_charger_fills_every_pack_that_it_suits_within_the_limits, SIM_CHARGER_COUNT)
{
    for (enum chemistry chemistry = 0; chemistry_names[chemistry]; chemistry++)
        for (int half = 0; half <= 2 && sim_charger_suits(_i, chemistry); half++) {
            struct sim_pack pack = make_pack(chemistry, _i, half / 2.0);
            const struct course charge = course_charge(&pack, SIM_STAGE_TOP_OFF);

            ck_assert_int_eq(pack.charger.stage == SIM_STAGE_FINISHED, _i != SIM_CHARGER_SLOW);
            ck_assert_double_lt(charge.max_c, 45);
            ck_assert_double_lt(charge.max_v, chemistry == CHEMISTRY_LI_ION ? 4.2 : 1.8);
            ck_assert_double_eq_tol(course_discharge(&pack, end_v(chemistry)).mah, CAPACITY_MAH,
                                    0.003 * CAPACITY_MAH);
        }
}

TEST_EACH(the_voltage_chargers_stop_as_far_past_the_peak_as_they_say, 2)
{
    struct sim_pack late = make_pack(_i, SIM_CHARGER_MINUS_DV, 0);
    struct sim_pack early = make_pack(_i, SIM_CHARGER_PEAK, 0);
    const struct course minus_dv = course_charge(&late, SIM_STAGE_FAST);
    const struct course peak = course_charge(&early, SIM_STAGE_FAST);

    ck_assert_double_eq_tol(minus_dv.max_v - minus_dv.last_v, 0.012, 0.0005);
    ck_assert_double_eq_tol(peak.max_v - peak.last_v, 0.0025, 0.0005);
    ck_assert_double_eq_tol(sim_pack_sample(&late).current_ma, CAPACITY_MAH / 40, 1e-6);
    ck_assert_double_eq(sim_pack_sample(&early).current_ma, 0);
}

TEST(the_temperature_charger_stops_as_the_cells_warm_and_before_the_peak)
{
    struct sim_pack pack = make_pack(CHEMISTRY_NICD, SIM_CHARGER_DT_DT, 0), again = pack;
    const struct course charge = course_charge(&pack, SIM_STAGE_FAST);

    sim_pack_drive(&again, SIM_CHARGER, 0);
    sim_pack_advance(&again, (int64_t)(charge.seconds - 30) * US_PER_S);
    ck_assert_double_eq_tol(2 * (charge.max_c - sim_pack_sample(&again).temp_c), 1.2, 0.15);
    ck_assert_double_eq(charge.last_v, charge.max_v);
}

TEST_EACH(a_pack_is_short_of_full_until_its_top_off_is_done, 2)
{
    struct sim_pack pack = make_pack(_i, SIM_CHARGER_TOP_OFF, 0), early;

    course_charge(&pack, SIM_STAGE_FAST);
    early = pack;
    ck_assert_double_lt(course_discharge(&early, 0.9).mah, 0.98 * CAPACITY_MAH);
    ck_assert_double_eq(course_charge(&pack, SIM_STAGE_PAUSE).mah, 0);
    ck_assert_double_eq_tol(course_charge(&pack, SIM_STAGE_TOP_OFF).mah, CAPACITY_MAH * 4 / 34, 3);
}

TEST(a_timer_holds_a_li_ion_pack_at_its_voltage_for_three_hours)
{
    struct sim_pack pack = make_pack(CHEMISTRY_LI_ION, SIM_CHARGER_CC_CV_TIMER, 0.5);
    const struct course charge = course_charge(&pack, SIM_STAGE_FAST);

    ck_assert_double_eq_tol(charge.seconds, 3 * 3600, 0.03 * 3 * 3600);
    ck_assert_double_eq_tol(charge.last_v, 4.1, 0.001);
}

TEST(a_slow_charger_is_sized_for_the_pack_as_it_was_new)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_NICD, 400);
    struct sim_pack pack;

    spec.charger = SIM_CHARGER_SLOW;
    spec.rated_mah = 1200;
    sim_pack_build(&pack, &spec, 0);
    ck_assert_double_eq_tol(course_charge(&pack, SIM_STAGE_FAST).mah, 20 * 120, 1);
}
