#include "tests/unit/compare/world.h"

#include <math.h>

#include "gauge/rules.h"

#define SAMPLING_US 20080.0
#define LEARNING_S 240
#define LONGEST_CYCLE_S 400000

static const struct pack_wiring wiring = {5, 1};

static double uniform(double low, double high)
{
    return low + (high - low) * (double)unit_between(0, 1000000) / 1e6;
}

static bool one_in(int n)
{
    return unit_between(1, n) == 1;
}

static struct sim_pack_spec usual_spec(const struct pair *pair)
{
    const enum chemistry chemistry = pack_usual_chemistry(pair->emu.chip);
    const double pfc_mah = pair->emu.config.pfc * setup_mah_per_count(&pair->emu.config, &wiring);

    return sim_pack_usual(chemistry, sim_pack_capacity_for(chemistry, pfc_mah));
}

void world_start(struct world *world, int chip, double charge)
{
    struct sim_pack_spec spec;

    *world = (struct world){.allowances = COMPARE_DEFAULT_ALLOWANCES};
    pair_start(&world->pair, chip, "");
    compare_set_allowances(world->pair.compare, &world->allowances);
    pair_poll(&world->pair, SECONDS(1), 0);
    spec = usual_spec(&world->pair);
    sim_pack_build(&world->pack, &spec, charge);
}

/*
 * The real drivers vary their period, so that they cannot keep step with a chopper. The simulated
 * ADC does not, and one that only ever sees the same few phases reads a current that is not there.
 */
static bool keeps_step(double pwm_hz)
{
    const double turns = SAMPLING_US / round(1e6 / pwm_hz);

    for (int samples = 1; samples <= 20; samples++)
        if (fabs(samples * turns - round(samples * turns)) < 0.004)
            return true;
    return false;
}

static struct sim_pack_spec any_spec(const struct pair *pair, enum sim_adc adc)
{
    struct sim_pack_spec spec = usual_spec(pair);

    if (spec.chemistry == CHEMISTRY_NICD && one_in(2))
        spec.chemistry = CHEMISTRY_NIMH;
    spec.capacity_mah *= uniform(0.35, 1.2);
    spec.ambient_c = one_in(4) ? uniform(-8, 45) : uniform(15, 32);
    /* A slow charge takes most of a day, so it comes less often. */
    do
        spec.charger = (enum sim_charger_kind)unit_between(0, SIM_CHARGER_COUNT - 1);
    while (!sim_charger_suits(spec.charger, spec.chemistry) ||
           (spec.charger == SIM_CHARGER_SLOW && !one_in(8)));
    spec.load_ma = spec.capacity_mah *
                   exp(uniform(log(0.7), log(spec.chemistry == CHEMISTRY_LI_ION ? 2.5 : 8)));
    if (one_in(5))
        spec.ripple_pct = uniform(5, 50);
    if (one_in(3)) {
        /* An ADC that takes means cannot see a fast chopper, whose dips must be within the setting.
         */
        const bool fast = one_in(2);

        do
            spec.pwm_hz = fast ? uniform(30, 2000) : uniform(0.2, 5);
        while (fast && adc == SIM_ADC_SAMPLING && keeps_step(spec.pwm_hz));
        spec.pwm_duty_pct = uniform(30, 90);
        if (fast && adc != SIM_ADC_SAMPLING)
            spec.load_ma = fmin(spec.load_ma, spec.capacity_mah);
    }
    return spec;
}

void world_start_any(struct world *world, int chip_index)
{
    static const int64_t polling_us[][2] = {
        {2000000, 0}, {1000000, 150000}, {10000000, 0}, {3000000, 90000}, {300000000, 0}};
    const struct bq_chip *chip = bq_chip_at((size_t)chip_index);
    const int64_t *polling = polling_us[unit_between(0, 4)];
    struct compare_allowances *allowances = &world->allowances;
    struct bq_straps straps = {0};
    struct sim_chip_errors errors;
    struct sim_pack_spec spec;
    struct bq_config config;

    *world = (struct world){.allowances = COMPARE_DEFAULT_ALLOWANCES};
    do {
        for (size_t pin = 0; pin < chip->pin_count; pin++)
            straps.level[pin] = (uint8_t)unit_between(BQ_LEVEL_Z, BQ_LEVEL_LED);
    } while (!bq_chip_configure(chip, &straps, &config));
    pair_start_strapped(&world->pair, chip, &straps);
    pair_poll(&world->pair, polling[0], polling[1]);
    world->pair.temp_known = !one_in(5);

    world->meter = (struct sim_meter){.adc = (enum sim_adc)unit_between(0, SIM_ADC_COUNT - 1),
                                      .gain_pct = allowances->adc_gain_pct *
                                                  fmax(fmin(uniform(-1.5, 1.5), 1), -1),
                                      .seed = unit_random()};
    if (one_in(2)) {
        world->meter.noise_uv = uniform(0, world->meter.adc == SIM_ADC_SAMPLING ? 200 : 30);
        world->meter.sb_noise_uv = uniform(0, 1500);
    }
    if (world->meter.adc == SIM_ADC_SAMPLING)
        allowances->timing_s = COMPARE_INSTANTS_TIMING_S;
    compare_set_allowances(world->pair.compare, allowances);

    errors = sim_chip_draw(
        chip, &(struct sim_board_limits){0, allowances->divider_pct, allowances->temp_gap_c},
        unit_random(), one_in(4));
    sim_chip_set_errors(&world->pair.dut, &errors);
    spec = any_spec(&world->pair, world->meter.adc);
    sim_pack_build(&world->pack, &spec, one_in(2) ? 0 : uniform(0, 0.9));
}

void world_arrive(struct world *world)
{
    struct pair *pair = &world->pair;
    struct bq_state *state = &pair->dut.gauge.state;

    state->nac = (uint16_t)(sim_pack_charge(&world->pack) * state->lmd * 256);
    state->flags1 &= ~(FLGS1_BRP | FLGS1_CI);
    state->cpi = 9;
    compare_start(pair->compare, &pair->emu, COMPARE_UNSYNCED, pair->now_us);
    world_run(world, 7);
    pair_sync(pair);
    if (!pair->register_us)
        return;
    /* The chip may have changed while the sync was reading it, and then the bench asks again. */
    world_run(world, 15);
    if (strstr(pair->report->explanation, "while the sync"))
        pair_sync(pair);
}

void world_run(struct world *world, double seconds)
{
    struct pair *pair = &world->pair;

    for (int64_t left_us = SECONDS(seconds); left_us > 0;) {
        const struct sim_pack_sample sample = sim_pack_sample(&world->pack);
        const struct sim_view view =
            sim_meter_view(&world->meter, &sample, pair->emu.chip, &wiring);
        const int64_t step_us = view.hold_us < left_us ? view.hold_us : left_us;

        pair->inputs = view.bench;
        pair->at_chip = &view.chip;
        if (!pair->temp_known)
            pair->inputs.temp_mc = 25000;
        pair_hold(pair, step_us);
        pair->at_chip = NULL;
        sim_pack_advance(&world->pack, step_us);
        left_us -= step_us;
    }
}

bool world_run_until(struct world *world, double seconds, bool (*done)(const struct world *world))
{
    for (int second = 0; second < (int)seconds && !done(world); second++)
        world_run(world, 1);
    return done(world);
}

static void run_to_phase(struct world *world, enum sim_phase phase)
{
    for (int seconds = 0; world->pack.phase != phase; seconds += 20) {
        if (seconds > LONGEST_CYCLE_S)
            ck_abort_msg("the pack's cycle does not end");
        world_run(world, 20);
    }
}

void world_run_cycle(struct world *world)
{
    run_to_phase(world, SIM_CHARGED);
    run_to_phase(world, SIM_DISCHARGED);
    run_to_phase(world, SIM_CHARGING);
    world_run(world, LEARNING_S);
}
