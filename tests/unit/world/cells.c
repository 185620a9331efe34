/* Packs of any size and resistance, a weak cell, and the bq2053. */
#include <math.h>

#include "hal/clock.h"
#include "tests/unit/unit.h"
#include "tests/unit/world/course.h"

TEST_EACH(a_pack_gives_what_its_spec_says_whatever_else_is_chosen, 30)
{
    struct sim_pack_spec spec;
    struct sim_pack pack;
    double charge;

    unit_seed(_i);
    spec = sim_pack_usual(_i % 3, (double)unit_between(100, 50000));
    spec.cells = (int)unit_between(2, 10);
    spec.end_v = spec.chemistry == CHEMISTRY_LI_ION ? 3.04 : _i % 2 ? 0.9 : 1.05;
    spec.load_ma = spec.capacity_mah * (double)unit_between(20, 120) / 100;
    spec.resistance_mohm = spec.cells * (double)unit_between(10, 60) * 1000 / spec.capacity_mah;
    spec.weak_cell_pct = unit_between(0, 1) ? (double)unit_between(50, 99) : 0;
    spec.supervisor = spec.chemistry == CHEMISTRY_LI_ION && unit_between(0, 1);
    charge = (double)unit_between(20, 100) / 100;
    sim_pack_build(&pack, &spec, charge);

    /* With a weak cell, some capacities cannot be had; the pack then says what it has. */
    if (spec.weak_cell_pct == 0)
        ck_assert_double_eq(pack.capacity_mah, spec.capacity_mah);
    ck_assert_double_eq_tol(sim_pack_charge(&pack), charge, 1e-9);
    ck_assert_double_eq_tol(course_discharge(&pack, spec.end_v).mah, charge * pack.capacity_mah,
                            0.002 * spec.capacity_mah);
}

TEST(the_voltage_steps_by_the_resistance)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_NIMH, 2000);
    struct sim_pack pack;
    double rest_v;

    spec.cells = 6;
    spec.resistance_mohm = 300;
    spec.weak_cell_pct = 70;
    sim_pack_build(&pack, &spec, 0.8);
    sim_pack_drive(&pack, SIM_REST, 0);
    rest_v = sim_pack_sample(&pack).cell_v;
    sim_pack_drive(&pack, SIM_LOAD, 0);
    ck_assert_double_eq_tol(6 * (rest_v - sim_pack_sample(&pack).cell_v), 2 * 0.3, 1e-9);
}

TEST(a_load_that_takes_the_pack_below_its_end_at_once_leaves_it_no_capacity)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_NICD, 1000);
    struct sim_pack pack;

    spec.end_v = 0.9;
    spec.resistance_mohm = 600;
    sim_pack_build(&pack, &spec, 1);
    ck_assert_double_eq(pack.capacity_mah, 0);
}

TEST(a_weak_nickel_cell_drops_out_early_and_the_rest_carry_on)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_NICD, 1000);
    struct sim_pack pack;

    spec.cells = 6;
    spec.weak_cell_pct = 60;
    sim_pack_build(&pack, &spec, 1);
    ck_assert_double_eq_tol(course_discharge(&pack, 1.1).mah, 610, 30);
    ck_assert_double_eq_tol(course_discharge(&pack, 0.9).mah, 370, 40);
}

TEST(the_supervisor_cuts_off_at_the_weak_cell_until_a_charger_comes)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_LI_ION, 1000);
    struct sim_pack pack;
    struct course discharge;

    spec.cells = 4;
    spec.weak_cell_pct = 60;
    spec.supervisor = true;
    sim_pack_build(&pack, &spec, 1);
    discharge = course_discharge(&pack, 3.04);
    ck_assert(pack.load_cut);
    ck_assert_double_eq_tol(discharge.mah, 600, 15);
    ck_assert_double_gt(discharge.last_v, 3.2);
    sim_pack_drive(&pack, SIM_REST, 0);
    sim_pack_advance(&pack, 3600 * US_PER_S);
    ck_assert_double_eq(course_discharge(&pack, 0).mah, 0);
    sim_pack_drive(&pack, SIM_CHARGER, 0);
    sim_pack_advance(&pack, 600 * US_PER_S);
    ck_assert_double_gt(course_discharge(&pack, 0).mah, 150);
}

TEST(the_supervisor_breaks_a_charge_that_is_set_too_high)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_LI_ION, 1000);
    struct sim_pack pack;
    int cuts = 0;
    bool was_cut = false;
    double max_v = 0;

    spec.cells = 4;
    spec.float_v = 4.35;
    spec.supervisor = true;
    sim_pack_build(&pack, &spec, 0.75);
    sim_pack_drive(&pack, SIM_CHARGER, 0);
    for (int second = 0; second < 3600; second++) {
        sim_pack_advance(&pack, US_PER_S);
        cuts += pack.charge_cut && !was_cut;
        was_cut = pack.charge_cut;
        if (was_cut &&
            (sim_pack_sample(&pack).current_ma != 0 || sim_pack_sample(&pack).cell_v > 4.25))
            ck_abort_msg("it charges while it is cut off");
        max_v = fmax(max_v, sim_pack_sample(&pack).cell_v);
    }
    ck_assert_int_gt(cuts, 1);
    ck_assert_double_eq_tol(max_v, 4.25, 0.03);
}
