#include "daemon/bench/outputs.h"

#include "tests/unit/bench/fake_hardware.h"
#include "tests/unit/bench/fixture.h"

enum { CHARGER, LOAD, DISP };

static struct outputs outputs;
static struct limits limits;
static struct output_conditions conditions;

static void start(bool model_power)
{
    struct pack pack;

    fixture_start("[outputs]\ncharger = 24\nload = 25\ndisp = 26");
    pack = fixture_pack();
    limits = settings_limits(&settings, &pack);
    conditions =
        (struct output_conditions){.limits = &limits, .measured = {.ok = true, .cell_v = 1.2}};
    outputs_init(&outputs, &settings, model_power, &journal);
    outputs_open(&outputs);
}

static int set(unsigned index, bool on)
{
    return outputs_set(&outputs, index, on, false, &conditions, &error);
}

TEST(a_trip_drops_the_line_and_is_remembered_past_the_next_switching)
{
    start(false);
    ck_assert(set(CHARGER, true) == 0 && fake_lines[24].level);
    ck_assert(!outputs_enforce(&outputs, &conditions));
    conditions.measured.cell_v = 1.9;
    ck_assert(outputs_enforce(&outputs, &conditions) && !fake_lines[24].level);
    ck_assert(set(CHARGER, true) < 0 && !fake_lines[24].level);
    conditions.measured.cell_v = 1.2;
    ck_assert(set(CHARGER, true) == 0 && !outputs.states[CHARGER].tripped);
    ck_assert_uint_eq(outputs.states[CHARGER].trips, 1);
    ASSERT_HAS(outputs.states[CHARGER].trip_reason, "over-voltage");
}

TEST(a_limit_holds_with_a_calibration_and_without_it)
{
    start(false);
    conditions.calibrated = true;
    conditions.uncalibrated = conditions.measured;
    ck_assert_int_eq(set(CHARGER, true), 0);
    conditions.uncalibrated.cell_v = 1.9;
    ck_assert(outputs_enforce(&outputs, &conditions) && !fake_lines[24].level);
    ASSERT_HAS(outputs.states[CHARGER].trip_reason, "1.900 V");
    ck_assert_int_lt(set(CHARGER, true), 0);
    ASSERT_HAS(error.text, "before calibration");
}

TEST(the_two_are_never_on_together_and_a_relay_gets_time_to_open)
{
    int64_t before_ns;

    start(false);
    set(CHARGER, true);
    ck_assert(set(LOAD, true) < 0 && !fake_lines[25].level);
    before_ns = clock_now_ns();
    ck_assert(set(CHARGER, false) == 0 && set(LOAD, true) == 0);
    ck_assert_int_ge(clock_now_ns() - before_ns, 50 * NS_PER_MS);
    ck_assert_int_eq(outputs_power(&outputs), ROLE_LOAD);
    ck_assert_int_eq(outputs_deadline_us(&outputs, &limits), US_PER_S * 16 * 3600);
}

TEST(a_modelled_charger_leaves_its_line_off)
{
    start(true);
    ck_assert(set(CHARGER, true) == 0 && outputs_power(&outputs) == ROLE_CHARGER);
    ck_assert_int_eq(fake_lines[24].rises, 0);
}

TEST(only_what_the_holder_switched_on_goes_with_a_lease)
{
    start(false);
    set(DISP, true);
    outputs_set(&outputs, LOAD, true, true, &conditions, &error);
    outputs_drop_leased(&outputs, "the lease ended");
    ck_assert(fake_lines[26].level && !fake_lines[25].level);
}

TEST(a_line_that_cannot_be_set_is_a_problem)
{
    start(false);
    set(LOAD, true);
    fake_lines[25].broken = true;
    outputs_drop_all(&outputs, "a test");
    ASSERT_HAS(journal.problems[PROBLEM_OUTPUTS], "may be on");
}

TEST(a_press_lasts_a_fifth_of_a_second)
{
    start(false);
    ck_assert_int_eq(outputs_press_button(&outputs, NS_PER_S, &error), 0);
    outputs_release_button(&outputs, 1199 * NS_PER_MS);
    ck_assert(fake_lines[26].level);
    outputs_release_button(&outputs, 1200 * NS_PER_MS);
    ck_assert(!fake_lines[26].level);
}
