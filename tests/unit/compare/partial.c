/* Health from less than a whole bench: some of the registers, or no inputs. */
#include "tests/unit/compare/world.h"

/* As from a log: what is left out is not judged, and the rest still is. */
TEST_EACH(a_reading_may_lack_any_registers, 2 * 12)
{
    static const uint32_t present[] = {1U << BQ_NACH,
                                       1U << BQ_NACH | 1U << BQ_NACL,
                                       1U << BQ_NACH | 1U << BQ_NACL | 1U << BQ_LMD,
                                       1U << BQ_NACH | 1U << BQ_FLGS1 | 1U << BQ_TMPGG,
                                       1U << BQ_FLGS1,
                                       1U << BQ_LMD | 1U << BQ_TMPGG};
    const bool faulty = _i >= 12;
    struct world world;
    struct pair *pair = &world.pair;

    world_start(&world, (_i + _i / 6 * 2) % CHIP_COUNT, 0.5);
    pair_poll(pair, SECONDS(10), 0);
    pair->reading.absent = ~present[_i % 6];
    pair->healthy = !faulty;
    pair_set_errors(pair, faulty ? -25 : 2, 0, SIM_FAULT_NONE);
    world_arrive(&world);
    world_run_cycle(&world);
    if (present[_i % 6] >> BQ_NACH & 1)
        assert_health(pair, faulty ? HEALTH_FAULTY : HEALTH_GOOD);
    else
        ck_assert_int_ne(pair->report->health.state, HEALTH_GOOD);
    pair_end(pair);
}

static void read_alone(struct pair *pair, double rate_c, int seconds)
{
    pair->inputs.sr_uv = pair_sr_uv(pair, rate_c);
    for (int second = 0; second < seconds; second++) {
        sim_chip_advance(&pair->dut, &pair->inputs, SECONDS(1));
        bq_gauge_registers(&pair->dut.gauge, &pair->reading.registers);
        compare_judge_alone(pair->compare, &pair->reading, pair->now_us += SECONDS(1));
    }
}

TEST(a_chip_alone_is_tested_as_far_as_it_can_be)
{
    struct pair pair;

    pair_start(&pair, 2, "");
    pair_write_both(&pair, 0x03, 0x40);
    read_alone(&pair, -1, 100);
    ck_assert_uint_eq(pair_checks(&pair, HEALTH_GOOD), CHECK(LINK) | CHECK(STRAPS) | CHECK(MEMORY));
    assert_health(&pair, HEALTH_UNTESTED);
    assert_says(pair.report->health.text, "without an ADC");
    assert_says(pair.report->health.checks[HEALTH_TEMPERATURE].text, "20 to 30 C");
    pair.dut.gauge.state.lmd = 0;
    read_alone(&pair, 0, 3);
    assert_check(&pair, MEMORY, HEALTH_FAULTY);
    pair_end(&pair);
}

TEST(a_jump_in_nac_is_no_discharge_that_a_chip_alone_came_through)
{
    struct pair pair;

    pair_start(&pair, 0, "");
    pair_write_both(&pair, 0x03, 0x60);
    read_alone(&pair, 0, 5);
    pair.dut.gauge.state.nac -= 0x2000;
    read_alone(&pair, 0, 5);
    ck_assert_int_lt(pair.reading.registers.value[BQ_NACH], 0x41);
    assert_check(&pair, MEMORY, HEALTH_UNTESTED);
    pair_end(&pair);
}

/* As a listener has them, when the host asks for one thing and another. */
TEST_EACH(the_registers_that_a_reading_lacks_may_change, 2 * CHIP_COUNT)
{
    struct world world;

    unit_seed(_i);
    world_start(&world, _i % CHIP_COUNT, 0.3);
    pair_poll(&world.pair, SECONDS(3), _i < CHIP_COUNT ? 0 : 100000);
    world.pair.healthy = true;
    world.pair.reading.absent = ~(1U << BQ_NACH | 1U << BQ_NACL);
    world_arrive(&world);
    for (int turn = 0; turn < 300; turn++) {
        while (world.pair.next_register)
            world_run(&world, 0.1);
        world.pair.reading.absent = (uint32_t)unit_random();
        world.pair.reading.absent &= (uint32_t)unit_random();
        world_run(&world, 33);
    }
    assert_health(&world.pair, HEALTH_GOOD);
    pair_end(&world.pair);
}
