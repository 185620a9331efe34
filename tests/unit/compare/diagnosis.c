/* Each fault is blamed on the right check, in the right words, within one cycle. */
#include <math.h>

#include "tests/unit/compare/world.h"

#define COUNTS (CHECK(CHARGE_COUNT) | CHECK(DISCHARGE_COUNT))

static const struct expectation {
    struct sim_chip_errors errors;
    unsigned blamed; /* some or all of these, and no other */
    const char *says;
} expectations[] = {
    {{.fault = SIM_FAULT_DEAD_COUNTER}, COUNTS, "does not count"},
    {{.fault = SIM_FAULT_WRONG_STRAP}, CHECK(STRAPS), "strap"},
    {{.fault = SIM_FAULT_STUCK_FLAG}, CHECK(MEMORY), "overload flag is stuck"},
    {{.fault = SIM_FAULT_WRONG_THRESHOLD}, CHECK(EDV), "threshold"},
    {{.fault = SIM_FAULT_NO_CHARGE_COUNT}, CHECK(CHARGE_COUNT), "does not count charge"},
    {{.fault = SIM_FAULT_NO_DISCHARGE_COUNT}, CHECK(DISCHARGE_COUNT), "does not count discharge"},
    {{.fault = SIM_FAULT_CHARGE_HIGH}, CHECK(CHARGE_COUNT), "counts charge 15 % high"},
    {{.fault = SIM_FAULT_DISCHARGE_LOW}, CHECK(DISCHARGE_COUNT), "counts discharge 15 % low"},
    {{.fault = SIM_FAULT_DOUBLED_RESISTOR},
     COUNTS,
     "twice the current: is the sense resistor 10 mOhm"},
    {{.fault = SIM_FAULT_REVERSED_SENSE}, COUNTS, "wrong way round"},
    {{.fault = SIM_FAULT_STUCK_NAC_BIT}, CHECK(MEMORY), "bit 4 of NACH"},
    {{.fault = SIM_FAULT_LMD_ZERO}, CHECK(MEMORY), "LMD is 0"},
    {{.fault = SIM_FAULT_RESETS_UNDER_LOAD}, CHECK(MEMORY), "capacity when the load came on"},
    {{.fault = SIM_FAULT_NO_LEARNING}, CHECK(LEARNING), "did not learn"},
    {{.fault = SIM_FAULT_LEARNS_LOW}, CHECK(LEARNING), "learned"},
    {{.fault = SIM_FAULT_NO_EDV}, CHECK(EDV), "does not take the pack for empty"},
    {{.fault = SIM_FAULT_EARLY_FULL}, CHECK(FULL), "75 % of its capacity"},
    {{.fault = SIM_FAULT_FAST_SELF_DISCHARGE}, CHECK(SELF_DISCHARGE), "a day"},
    {{.fault = SIM_FAULT_STUCK_COLD}, CHECK(TEMPERATURE), "below -30 C"},
    {{.fault = SIM_FAULT_WRONG_CHIP}, CHECK(STRAPS), "identify it, and correct the record"},
    {{.gain_pct = 11}, COUNTS, "11 % high"},
    {{.gain_pct = -11}, COUNTS, "11 % low"},
    {{.offset_uv = 500}, CHECK(OFFSET), "offset"},
    {{.offset_uv = -500}, CHECK(OFFSET), "offset"},
};

#define EXPECTATIONS ((int)(sizeof(expectations) / sizeof(expectations[0])))

TEST(every_named_fault_is_expected_here)
{
    for (enum sim_fault fault = SIM_FAULT_NONE + 1; fault < SIM_FAULT_COUNT; fault++)
        ck_assert_int_eq(expectations[fault - 1].errors.fault, fault);
}

/* From power-on at empty; or synced in mid-life, and read over a real wire. */
TEST_EACH(each_fault_is_named_within_one_cycle, 2 * EXPECTATIONS * CHIP_COUNT)
{
    const struct expectation *expected = &expectations[_i / CHIP_COUNT % EXPECTATIONS];
    const bool mid_life = _i >= EXPECTATIONS * CHIP_COUNT;
    /* A bq2011 in mid-life does not show its straps, so these two come after the sync. */
    const bool shows_at_reset = expected->errors.fault == SIM_FAULT_WRONG_STRAP ||
                                expected->errors.fault == SIM_FAULT_WRONG_CHIP;
    struct world world;
    struct pair *pair = &world.pair;

    world_start(&world, _i % CHIP_COUNT, mid_life ? 0.4 : 0);
    pair_poll(pair, SECONDS(mid_life ? 8 : 10), mid_life ? 100000 : 0);
    if (!mid_life || !shows_at_reset)
        sim_chip_set_errors(&pair->dut, &expected->errors);
    if (mid_life)
        world_arrive(&world);
    world_run(&world, 30);
    sim_chip_set_errors(&pair->dut, &expected->errors);
    world_run_cycle(&world);
    ck_assert_msg(pair->report->health.state == HEALTH_FAULTY &&
                      !(pair_checks(pair, HEALTH_FAULTY) & ~expected->blamed) &&
                      strstr(pair->report->health.text, expected->says),
                  "%s, %s: %s", pair->emu.chip->name, sim_fault_name(expected->errors.fault),
                  pair_faults(pair));
    pair_end(pair);
}

static bool is_decided(const struct world *world)
{
    return world->pair.report->health.state != HEALTH_UNTESTED;
}

/* A check that ends as soon as it knows gives the first words, so those must be right too. */
TEST_EACH(the_first_finding_names_the_cause, 2 * 4 * CHIP_COUNT)
{
    static const enum sim_fault faults[] = {SIM_FAULT_DEAD_COUNTER, SIM_FAULT_NO_CHARGE_COUNT,
                                            SIM_FAULT_DOUBLED_RESISTOR, SIM_FAULT_REVERSED_SENSE};
    const struct expectation *expected = &expectations[faults[_i / CHIP_COUNT % 4] - 1];
    struct world world;

    world_start(&world, _i % CHIP_COUNT, _i < 4 * CHIP_COUNT ? 0 : 0.4);
    sim_chip_set_errors(&world.pair.dut, &expected->errors);
    world_arrive(&world);
    ck_assert(world_run_until(&world, 60, is_decided));
    ck_assert_msg(pair_checks(&world.pair, HEALTH_FAULTY) == CHECK(CHARGE_COUNT), "%s",
                  pair_faults(&world.pair));
    assert_says(world.pair.report->health.text, expected->says);
    pair_end(&world.pair);
}
