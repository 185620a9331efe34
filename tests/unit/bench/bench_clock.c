#include "daemon/bench/bench_clock.h"

#include "tests/unit/bench/fixture.h"

static struct bench_clock bench_clock;
static struct command first = {COMMAND_ADVANCE, .duration_us = 10, .error = &error};
static struct command second = {COMMAND_ADVANCE, .duration_us = 5, .error = &error};

TEST(a_very_low_speed_loses_no_time)
{
    fixture_start("");
    bench_clock_init(&bench_clock, 0.25, &mailbox, 0);
    for (int64_t us = 1; us <= 1000; us++)
        bench_clock.time_us = bench_clock_target_us(&bench_clock, us * NS_PER_US);
    ck_assert_int_eq(bench_clock.time_us, 250);
}

TEST(advances_add_up_and_setting_the_speed_ends_them)
{
    fixture_start("");
    bench_clock_init(&bench_clock, 0, &mailbox, 0);
    bench_clock_advance(&bench_clock, &first);
    bench_clock_advance(&bench_clock, &second);
    bench_clock.time_us = bench_clock_target_us(&bench_clock, 0);
    bench_clock_finish_waits(&bench_clock);
    ck_assert(bench_clock.time_us == 10 && mailbox.finished.count == 1 && first.result == 0);
    ck_assert_int_eq(bench_clock_target_us(&bench_clock, 0), 15);
    bench_clock_set_speed(&bench_clock, 0);
    ck_assert(second.result == -1 && !bench_clock_is_driven(&bench_clock));
}

TEST(a_scenarios_clock_stands_still_between_its_waits)
{
    fixture_start("");
    bench_clock_init(&bench_clock, 1, &mailbox, 0);
    bench_clock.rule = CLOCK_RULE_WAITS;
    ck_assert_int_eq(bench_clock_target_us(&bench_clock, NS_PER_S), 0);
    first.type = COMMAND_WAIT;
    bench_clock_wait(&bench_clock, &first, 0);
    ck_assert_int_eq(bench_clock_target_us(&bench_clock, NS_PER_S), 10);
}
