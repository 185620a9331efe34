/* No healthy chip is blamed, on any bench within the default allowances. */
#include <stdlib.h>

#include "lib/text/text.h"
#include "tests/unit/compare/world.h"

#define QUICK_CYCLES 24

/* ./dev bench asks for more. */
static int cycles(void)
{
    const char *asked = getenv("BQBENCH_SWEEP");

    return asked ? (int)strtol(asked, NULL, 10) : QUICK_CYCLES;
}

static void run_healthy_cycle(int index)
{
    struct world world;
    const struct pair *pair = &world.pair;
    const struct sim_pack_spec *spec = &world.pack.spec;

    world_start_any(&world, index % CHIP_COUNT);
    world.pair.healthy = true;
    if (index / CHIP_COUNT % 2)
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

TEST_EACH(a_healthy_chip_is_never_faulty_and_never_diverges, cycles())
{
    unit_seed(_i);
    run_healthy_cycle(_i);
}

/* Too rare for the quick share to meet. */
static const struct {
    uint64_t seed;
    int index;
} corners[] = {
    {22479, 295},  /* a chip that samples SB meets only the crests of an unseen ripple */
    {22479, 390},  /* a ripple's crests are past SR's range, and its mean is not */
    {15679, 189},  /* a chopper's troughs, which an ADC that takes instants must come to see */
    {15679, 1253}, /* such an ADC sees a half-wave charge late, and the chip has cleared NACL */
    {32318, 1841}, /* it shows the crests of a half-wave charge whose mean is in the dead band */
};

TEST_EACH(nor_in_these_corners, COUNT_OF(corners))
{
    unit_seed_as(corners[_i].seed, corners[_i].index);
    run_healthy_cycle(corners[_i].index);
}
