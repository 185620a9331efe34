/* No healthy chip is blamed, on any bench within the default allowances. */
#include <stdlib.h>

#include "tests/unit/compare/world.h"

#define QUICK_CYCLES 24

/* ./dev bench asks for more. */
static int cycles(void)
{
    const char *asked = getenv("BQBENCH_SWEEP");

    return asked ? (int)strtol(asked, NULL, 10) : QUICK_CYCLES;
}

TEST_EACH(a_healthy_chip_is_never_faulty_and_never_diverges, cycles())
{
    struct world world;
    const struct pair *pair = &world.pair;
    const struct sim_pack_spec *spec = &world.pack.spec;

    unit_seed(_i);
    world_start_any(&world, _i % CHIP_COUNT);
    world.pair.healthy = true;
    if (_i / CHIP_COUNT % 2)
        world_arrive(&world);
    world_run_cycle(&world);
    /* To say nothing would be an easy way to pass. */
    if (world.meter.adc != SIM_ADC_SAMPLING && pair->poll_us < SECONDS(60)) {
        ck_assert_msg(pair->verdicts[COMPARE_MATCH] >= 4 * pair->verdicts[COMPARE_NO_DATA],
                      "%u match, %u no_data: %s", pair->verdicts[COMPARE_MATCH],
                      pair->verdicts[COMPARE_NO_DATA], pair->report->explanation);
        if (pair->emu.chip->discharge_sign < 0 && spec->ambient_c > 20 && spec->ambient_c < 30 &&
            !spec->pwm_hz && spec->load_ma < 20000)
            assert_health(pair, HEALTH_GOOD);
    }
    pair_end(&world.pair);
}
