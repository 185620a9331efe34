/* Chips anywhere within the data sheets' tolerances never diverge, whatever is done to them. */
#include <math.h>

#include "tests/unit/compare/pair.h"

#define SEEDS 80
#define CYCLES 3

/* The data sheets' limits, by chip: how far each threshold may lie below and above typical. */
static const struct {
    int32_t edv_uv[2], mcv_uv, band_uv[BQ_MAX_BANDS][2];
} limits[CHIP_COUNT] = {
    {{-30000, 30000}, 50000, {{-30000, 25000}, {-30000, 25000}, {-30000, 25000}, {-33000, 22000}}},
    {{-30000, 30000}, 50000, {{-850, 850}, {-1700, 1700}, {-2600, 2600}}},
    {{-20000, 20000}, 50000, {{-30000, 30000}, {-30000, 30000}}},
    {{-18750, 21250}, 0, {{0, 0}}},
};

static double uniform(double low, double high)
{
    return low + (high - low) * (double)unit_between(0, 1000000) / 1e6;
}

static bool one_in(int n)
{
    return unit_between(1, n) == 1;
}

/* Half the time at one of the very limits. */
static int32_t within(int32_t low, int32_t high)
{
    return one_in(2) ? (int32_t)unit_between(low, high) : one_in(2) ? low : high;
}

static void start_any_healthy(struct pair *pair, int index)
{
    const struct bq_chip *chip = bq_chip_at((size_t)index);
    struct sim_chip_errors errors = {0};
    struct bq_straps straps = {0};
    struct bq_config config;

    do {
        for (size_t pin = 0; pin < chip->pin_count; pin++)
            straps.level[pin] = (uint8_t)unit_between(BQ_LEVEL_Z, BQ_LEVEL_LED);
    } while (!bq_chip_configure(chip, &straps, &config));
    pair_start_strapped(pair, chip, &straps);
    pair->healthy = true;
    errors.gain_pct = within(-40000, 40000) / 1e4;
    errors.offset_uv = within(-150, 150);
    errors.temp_error_c = within(-3000, 3000) / 1e3;
    errors.edv_mv = within(limits[index].edv_uv[0], limits[index].edv_uv[1]) / 1e3;
    errors.mcv_mv = within(-limits[index].mcv_uv, limits[index].mcv_uv) / 1e3;
    for (size_t band = 0; band < BQ_MAX_BANDS; band++)
        errors.band_mv[band] =
            within(limits[index].band_uv[band][0], limits[index].band_uv[band][1]) / 1e3;
    sim_chip_set_errors(&pair->dut, &errors);
}

struct leg {
    double rate_c, until_level;
    double pause_s, pause_c; /* every 20 s the current is this, for so long */
};

/* A plain pack: `level` is its charge, with 0 at the EDV threshold and 1 for full. */
static void run_leg(struct pair *pair, double *level, double capacity, struct leg leg)
{
    const double way = leg.rate_c > 0 ? 1 : -1, warming = uniform(-8000, 8000);
    const double step_s = leg.pause_s ? 20 - leg.pause_s : uniform(1, 4) / fabs(leg.rate_c);

    while ((leg.until_level - *level) * way > 0) {
        const double moved = leg.rate_c * step_s / 3600 / capacity;

        pair->inputs.sr_uv = pair_sr_uv(pair, leg.rate_c) + (int32_t)unit_between(-30, 30);
        pair->inputs.sb_uv =
            pair_sb_uv(pair, fmin(*level * 6, 0.5 + *level / 3) + (way > 0) * 0.3) +
            (int32_t)unit_between(-2000, 2000);
        pair->inputs.temp_mc += (int32_t)(warming * fabs(moved));
        pair_hold(pair, SECONDS(step_s));
        *level += moved;
        pair->inputs.sr_uv = pair_sr_uv(pair, leg.pause_c);
        pair_hold(pair, SECONDS(leg.pause_s));
        if (one_in(3000))
            pair_sync(pair);
        if (one_in(2000)) {
            pair->in_gap = true;
            pair_hold(pair, SECONDS(uniform(0.01, 3)));
            pair->in_gap = false;
        }
    }
}

static void rest(struct pair *pair)
{
    pair->inputs.sr_uv = (int32_t)unit_between(-20, 20);
    pair_hold(pair, SECONDS(pair->poll_us > SECONDS(60) ? uniform(0, 40000) : uniform(0, 600)));
}

static void run_cycle(struct pair *pair, double *level, double capacity)
{
    struct leg charge = {.rate_c = exp(uniform(log(0.15), log(2))), .until_level = 1.6};
    struct leg load = {.rate_c = -exp(uniform(log(0.3), log(12))), .until_level = -0.04};

    if (one_in(3))
        charge.pause_s = uniform(0.1, 1.2);
    if (one_in(3)) {
        load.pause_s = uniform(0.5, 5);
        load.pause_c = -uniform(0, 25);
        load.rate_c = fmax(load.rate_c, -2);
    }
    run_leg(pair, level, capacity, charge);
    *level = 1;
    rest(pair);
    if (one_in(4)) {
        run_leg(pair, level, capacity, (struct leg){.rate_c = -1, .until_level = 0.6});
        run_leg(pair, level, capacity, (struct leg){.rate_c = 1, .until_level = 0.8});
    }
    run_leg(pair, level, capacity, load);
    rest(pair);
}

TEST_EACH(full_cycles_mostly_match_and_never_diverge, SEEDS)
{
    static const int64_t polling_us[][2] = {
        {2000000, 0}, {100000, 90000}, {3000000, 250000}, {600000000, 0}, {7200000000, 0}};
    const int64_t *polling = polling_us[_i / CHIP_COUNT % 5];
    struct pair pair;
    double level = 0, capacity;

    unit_seed(_i);
    start_any_healthy(&pair, _i % CHIP_COUNT);
    pair_poll(&pair, polling[0], polling[1]);
    pair.temp_known = polling[0] > SECONDS(60) || !one_in(5);
    pair.inputs.temp_mc = (int32_t)unit_between(-15000, 50000);
    capacity = uniform(0.6, 1.05);
    for (int cycle = 0; cycle < CYCLES; cycle++) {
        run_cycle(&pair, &level, capacity);
        if (!pair.register_us)
            pair_judge(&pair);
    }
    ck_assert_msg(pair.verdicts[COMPARE_MATCH] >=
                      (polling[0] > SECONDS(60) ? 3 : 50) * pair.verdicts[COMPARE_NO_DATA],
                  "%u match, %u no_data: %s", pair.verdicts[COMPARE_MATCH],
                  pair.verdicts[COMPARE_NO_DATA], pair.report->explanation);
    pair_end(&pair);
}

static void pick_awkward_inputs(struct pair *pair)
{
    static const int32_t edges_uv[] = {0, 205, 300, 400, 500, 1364, 22857, 50000, 150000, 250000};
    static const double levels[] = {0, 0, -0.1, -0.2, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
    static const int32_t odd_sb_uv[] = {0, 100000, 200000, 2000000, 2250000, 2600000};

    if (one_in(2))
        pair->inputs.sr_uv = pair_sr_uv(pair, uniform(-4, 4));
    else
        pair->inputs.sr_uv = (edges_uv[unit_between(0, 9)] + (int32_t)unit_between(-200, 200)) *
                             (one_in(2) ? 1 : -1);
    if (one_in(3))
        pair->inputs.sb_uv = pair_sb_uv(pair, levels[unit_between(0, 9)] + uniform(-0.1, 0.1));
    if (one_in(60))
        pair->inputs.sb_uv = odd_sb_uv[unit_between(0, 5)] + (int32_t)unit_between(-60000, 60000);
    if (one_in(10))
        pair->inputs.temp_mc = (int32_t)unit_between(-45000, 95000);
}

static void write_anything(struct pair *pair)
{
    const struct bq_chip *chip = pair->emu.chip;
    const struct bq_register *reg = &chip->registers[unit_between(0, chip->register_count - 1)];

    if (reg->id != BQ_RST) {
        pair_write_both(pair, reg->address, one_in(8) ? 0 : (uint8_t)unit_random());
        return;
    }
    for (size_t i = 0; i < chip->reset_write_count; i++)
        pair_write_both(pair, chip->reset_writes[i].address, chip->reset_writes[i].value);
    if (one_in(2) && !pair->register_us) {
        pair->emu.state = pair->dut.gauge.state;
        compare_start(pair->compare, &pair->emu, COMPARE_TOGETHER, pair->now_us);
    }
}

TEST_EACH(inputs_at_every_edge_and_any_writes_never_diverge, SEEDS / 2)
{
    const bool real_wire = _i / CHIP_COUNT % 3 == 0;
    struct pair pair;

    unit_seed(SEEDS + _i);
    start_any_healthy(&pair, _i % CHIP_COUNT);
    pair.may_lose_lmd = true;
    if (real_wire)
        pair_poll(&pair, 100000, 90000);
    for (int move = 0; move < 300; move++) {
        pick_awkward_inputs(&pair);
        pair_hold(&pair, SECONDS(exp(uniform(log(0.001), log(real_wire ? 300 : 100000)))));
        if (one_in(10))
            write_anything(&pair);
        if (!real_wire && !one_in(4))
            pair_judge(&pair);
        if (one_in(pair.report->verdict == COMPARE_NO_DATA ? 3 : 50))
            pair_sync(&pair);
    }
    ck_assert_uint_gt(pair.verdicts[COMPARE_MATCH], pair.verdicts[COMPARE_NO_DATA]);
    pair_end(&pair);
}

TEST_EACH(the_allowance_stays_tight_over_many_cycles, CHIP_COUNT)
{
    struct pair pair;
    struct sim_pack pack;

    pair_start(&pair, _i, "");
    pair.healthy = true;
    pair_set_errors(&pair, _i % 2 ? 3 : -3, 100, SIM_FAULT_NONE);
    pair_new_pack(&pair, &pack);
    for (int step = 0; step < 24 * 60; step++) {
        pair_run_pack(&pair, &pack, 60);
        assert_verdict(&pair, COMPARE_MATCH);
        ck_assert_int_lt(pair_row(&pair, "NAC")->high - pair_row(&pair, "NAC")->low,
                         pair.emu.config.pfc / 4);
    }
    pair_end(&pair);
}

TEST_EACH(the_default_bench_matches_when_judged_hours_apart, 3 * CHIP_COUNT)
{
    const int corner = _i / CHIP_COUNT - 1;
    struct pair pair;
    struct sim_pack pack;

    pair_start(&pair, _i % CHIP_COUNT, "");
    pair_set_errors(&pair, 4 * corner, 50 * corner, SIM_FAULT_NONE);
    pair_new_pack(&pair, &pack);
    for (int step = 1; step <= 10; step++) {
        pair_run_pack(&pair, &pack, 3600 * step);
        assert_verdict(&pair, COMPARE_MATCH);
    }
    pair_end(&pair);
}

TEST_EACH(a_year_in_one_hold_is_followed, 4 * CHIP_COUNT)
{
    static const int32_t in_uv[] = {0, 580, 30000, -30000};
    struct pair pair;

    pair_start(&pair, _i % CHIP_COUNT, _i % CHIP_COUNT == 2 ? "PROG3=H" : "");
    pair_set_errors(&pair, 2, 0, SIM_FAULT_NONE);
    pair_flow(&pair, 1, 2000);
    pair.inputs.sr_uv = -pair.emu.chip->discharge_sign * in_uv[_i / CHIP_COUNT];
    pair.inputs.temp_mc = 85000;
    pair_hold(&pair, SECONDS(365 * 86400.0));
    assert_verdict(&pair, COMPARE_MATCH);
    pair_end(&pair);
}
