#include "daemon/bench/simulation.h"

#include <math.h>

#include "tests/unit/unit.h"

static struct pack record(const char *chip)
{
    struct error error;
    struct pack pack = {
        .chip = setup_find_chip(chip, &error), .wiring = {5, 6}, .capacity_mah = NAN};

    pack.chemistry = pack_usual_chemistry(pack.chip);
    return pack;
}

static void choose(struct simulation *simulation, enum simulation_knob knob, bool chosen,
                   double value)
{
    struct simulation_request request = {0};

    request.given[knob] = true;
    request.values.chosen[knob] = chosen;
    request.values.value[knob] = value;
    simulation_change(simulation, &request);
}

TEST(a_choice_outranks_the_record_until_it_is_withdrawn)
{
    struct pack pack = record("bq2011");
    struct simulation simulation = {0};

    /* 90 % of 34304 counts of 1/5280 mVh, through 5 mOhm. */
    ck_assert_double_eq_tol(simulation_spec(&simulation, &pack).capacity_mah, 1169.5, 0.1);
    pack.capacity_mah = 1500;
    choose(&simulation, KNOB_CAPACITY, true, 700);
    choose(&simulation, KNOB_AMBIENT, true, 5);
    ck_assert_double_eq(simulation_spec(&simulation, &pack).capacity_mah, 700);
    ck_assert_double_eq(simulation_spec(&simulation, &pack).rated_mah, 1500);
    choose(&simulation, KNOB_CAPACITY, false, 0);
    ck_assert_double_eq(simulation_spec(&simulation, &pack).capacity_mah, 1500);
    ck_assert_double_eq(simulation_spec(&simulation, &pack).ambient_c, 5);
}

TEST(another_chip_brings_its_own_cells_and_end_voltage)
{
    const struct pack claimed = record("bq2011");
    struct simulation simulation = {.chip = record("bq2050").chip};
    const struct pack real = simulation_pack(&simulation, &claimed);

    choose(&simulation, KNOB_CHARGER, true, SIM_CHARGER_REFLEX);
    ck_assert_int_eq(real.chemistry, CHEMISTRY_LI_ION);
    ck_assert_double_eq_tol(simulation_spec(&simulation, &real).end_v, 2 * 1.52, 0.005);
    ck_assert_int_eq(simulation_spec(&simulation, &real).charger, SIM_CHARGER_STANDARD);
}

TEST(the_usual_load_stays_below_the_chips_first_rate_band)
{
    struct pack pack = record("bq2010");
    const struct simulation simulation = {0};

    pack.capacity_mah = 20000;
    ck_assert_double_eq(simulation_spec(&simulation, &pack).load_ma, 20000);
    pack.capacity_mah = 40000;
    /* The band starts at 150 mV, and may at 120. */
    ck_assert_double_eq_tol(simulation_spec(&simulation, &pack).load_ma * 5 / 1000, 115, 5);
}
