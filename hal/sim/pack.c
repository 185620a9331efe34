#include "hal/sim/pack.h"

#include <math.h>

#include "hal/clock.h"

#define S_PER_HOUR 3600.0
#define CYCLE_REST_S 600.0
#define CYCLE_LONGEST_CHARGE_S (15 * S_PER_HOUR)
#define CYCLE_CUTOFF_NICKEL_V 0.82
#define CYCLE_CUTOFF_LI_ION_V 2.8
#define NEARLY_FULL 0.95
#define LOAD_FADES 0.02  /* this far above flat, the cell can no longer carry the load */
#define LOAD_DIES_C 0.01 /* a fading load's current ends here */
#define OHMIC_END_C 5.0  /* a forced current beyond this bends the voltage no further */
#define WARMING_S 600.0
#define RIPPLE_PERIOD_US 10000
#define SIZING_ROUNDS 20
#define LARGEST_SIZE 12.0 /* of a sound cell, over the capacity that is wanted of the pack */

/* The bq2053's standard thresholds. */
#define OVERVOLTAGE_V 4.25
#define CHARGE_ENABLE_V 4.15
#define UNDERVOLTAGE_V 2.3

/* A pack takes long steps once it has settled. */
#define SETTLED_C 0.05
#define RELAXING_FAST_S 20.0
#define RELAXING_STEP_S 5.0
#define COOLING_STEP_S 30.0
#define LONGEST_LOAD_STEP_S 1e8 /* so that no discharge takes more than 72000 steps */

struct voltages {
    double mean, lowest, highest;
};

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

/* The weak cell's size over a sound one's; its resistance is greater in that proportion. */
static double weak_share(const struct sim_pack *pack)
{
    return pack->spec.weak_cell_pct > 0 ? pack->spec.weak_cell_pct / 100 : 1;
}

static double mean_ohm(const struct sim_pack *pack)
{
    return pack->resistance_mohm / 1000 / pack->spec.cells;
}

static struct voltages voltages(const struct sim_pack *pack, double current_ma)
{
    const struct sim_pack_spec *spec = &pack->spec;
    const double most_ma = OHMIC_END_C * pack->size_mah;
    const double drop_v = clamp(current_ma, -most_ma, most_ma) / 1000 * pack->ohm;
    const double sound_v = sim_cell_open_v(&pack->sound, spec->chemistry, pack->warming_c) + drop_v;
    double weak_v;

    if (spec->weak_cell_pct <= 0)
        return (struct voltages){fmax(sound_v, 0), sound_v, sound_v};
    weak_v =
        sim_cell_open_v(&pack->weak, spec->chemistry, pack->warming_c) + drop_v / weak_share(pack);
    return (struct voltages){fmax(sound_v + (weak_v - sound_v) / spec->cells, 0),
                             fmin(sound_v, weak_v), fmax(sound_v, weak_v)};
}

static void enter(struct sim_pack *pack, enum sim_phase phase)
{
    pack->phase = phase;
    pack->phase_s = 0;
    if (phase != SIM_CHARGING)
        return;
    pack->load_cut = false;
    sim_charger_start(&pack->charger, pack->spec.charger, pack->spec.chemistry, pack->charge_ma,
                      pack->spec.float_v, pack->size_mah);
}

static void supervise(struct sim_pack *pack, const struct voltages *now)
{
    if (now->highest > OVERVOLTAGE_V || now->highest < CHARGE_ENABLE_V)
        pack->charge_cut = now->highest > OVERVOLTAGE_V;
    if (now->lowest < UNDERVOLTAGE_V && pack->phase != SIM_CHARGING && pack->step.current_ma < 0)
        pack->load_cut = true;
}

static void move_cycle_on(struct sim_pack *pack, double cell_v)
{
    const double cutoff_v =
        pack->spec.chemistry == CHEMISTRY_LI_ION ? CYCLE_CUTOFF_LI_ION_V : CYCLE_CUTOFF_NICKEL_V;

    if (pack->phase == SIM_DISCHARGING && (cell_v < cutoff_v || pack->load_cut))
        enter(pack, SIM_DISCHARGED);
    else if (pack->phase == SIM_DISCHARGED && pack->phase_s >= CYCLE_REST_S)
        enter(pack, SIM_CHARGING);
    else if (pack->phase == SIM_CHARGED && pack->phase_s >= CYCLE_REST_S)
        enter(pack, SIM_DISCHARGING);
    else if (pack->phase == SIM_CHARGING &&
             (pack->charger.stage == SIM_STAGE_FINISHED || pack->phase_s >= CYCLE_LONGEST_CHARGE_S))
        enter(pack, SIM_CHARGED);
}

static void apply_charger(struct sim_pack *pack, double cell_v, double seconds)
{
    const struct sim_terminals terminals = {cell_v, voltages(pack, 0).mean, mean_ohm(pack),
                                            pack->spec.ambient_c + pack->warming_c};
    const struct sim_current current = sim_charger_run(&pack->charger, &terminals, seconds);

    pack->step.current_ma = current.mean_ma;
    pack->step.wave = *current.wave;
    pack->fan = current.fan;
}

static void apply_load(struct sim_pack *pack)
{
    const double share = fmin((pack->sound.level - SIM_CELL_FLAT) / LOAD_FADES, 1);

    pack->step.current_ma = share < LOAD_DIES_C ? 0 : -share * pack->load_ma;
    if (pack->spec.pwm_hz > 0) {
        const int32_t period_us = (int32_t)lround(1e6 / pack->spec.pwm_hz);
        const int32_t on_us = (int32_t)lround(period_us * pack->spec.pwm_duty_pct / 100);

        pack->step.wave =
            (struct sim_wave){SIM_PULSES, period_us, 0, {{on_us, 1}, {period_us - on_us, 0}}};
    }
}

static void choose_current(struct sim_pack *pack, double cell_v, double seconds)
{
    struct sim_pack_sample *step = &pack->step;

    step->current_ma = pack->drive == SIM_FORCED ? pack->forced_ma : 0;
    step->wave = (struct sim_wave){0};
    if (pack->phase == SIM_CHARGING)
        apply_charger(pack, cell_v, fmin(seconds, pack->phase_s));
    else if (pack->phase == SIM_DISCHARGING)
        apply_load(pack);
    if (pack->drive == SIM_FORCED)
        return;
    if (step->current_ma > 0 ? pack->charge_cut : pack->load_cut)
        step->current_ma = 0;
    if (step->current_ma == 0)
        step->wave = (struct sim_wave){0};
    else if (step->wave.shape == SIM_STEADY && pack->spec.ripple_pct > 0)
        step->wave =
            (struct sim_wave){SIM_RIPPLE, RIPPLE_PERIOD_US, pack->spec.ripple_pct / 100, {{0}}};
}

static double step_s(const struct sim_pack *pack)
{
    const double rate_c = pack->step.current_ma / pack->size_mah;
    double longest_s = S_PER_HOUR;

    if (pack->phase == SIM_CHARGING && pack->charger.stage == SIM_STAGE_FAST)
        return 1;
    if (rate_c != 0 && pack->drive != SIM_FORCED)
        return clamp(floor(0.1 / fabs(rate_c)), 1,
                     rate_c > 0 ? RELAXING_STEP_S : LONGEST_LOAD_STEP_S);
    if (!sim_cell_is_settled(&pack->sound, pack->spec.chemistry, rate_c))
        longest_s = pack->phase_s < RELAXING_FAST_S ? 1 : RELAXING_STEP_S;
    else if (pack->drive == SIM_CYCLE || pack->warming_c > SETTLED_C ||
             (pack->phase == SIM_CHARGING && pack->charger.stage != SIM_STAGE_FINISHED))
        longest_s = COOLING_STEP_S;
    if (sim_cell_is_pinned(&pack->sound, rate_c))
        return longest_s;
    /* A forced current moves as much charge in a step as 1 C does in a second. */
    return clamp(floor(1 / fabs(rate_c)), 1, longest_s);
}

static void begin_step(struct sim_pack *pack)
{
    struct sim_pack_sample *step = &pack->step;
    const struct voltages before = voltages(pack, step->current_ma);
    const double before_ma = step->current_ma;

    if (pack->spec.supervisor)
        supervise(pack, &before);
    if (pack->drive == SIM_CYCLE)
        move_cycle_on(pack, before.mean);
    choose_current(pack, before.mean, (double)pack->elapsed_us / US_PER_S);
    step->cell_v =
        step->current_ma == before_ma ? before.mean : voltages(pack, step->current_ma).mean;
    step->temp_c = pack->spec.ambient_c + pack->warming_c;
    step->cell_ohm = mean_ohm(pack);
    step->time_us += pack->elapsed_us;
    step->hold_us = (int64_t)step_s(pack) * US_PER_S;
    pack->elapsed_us = 0;
}

/* Applies as much of the present step as has elapsed. */
static void end_step(struct sim_pack *pack)
{
    const enum chemistry chemistry = pack->spec.chemistry;
    const double seconds = (double)pack->elapsed_us / US_PER_S;
    const double rate_c = pack->step.current_ma / pack->size_mah;
    const double final_c = pack->drive == SIM_FORCED
                               ? 0
                               : sim_cell_warming_c(&pack->sound, chemistry, rate_c, pack->fan);

    pack->warming_c = final_c + (pack->warming_c - final_c) * exp(-seconds / WARMING_S);
    pack->phase_s += seconds;
    sim_cell_run(&pack->sound, chemistry, rate_c, seconds);
    if (pack->spec.weak_cell_pct > 0)
        sim_cell_run(&pack->weak, chemistry, rate_c / weak_share(pack), seconds);
}

static void begin_drive(struct sim_pack *pack, enum sim_drive drive, double forced_ma)
{
    pack->drive = drive;
    pack->forced_ma = forced_ma;
    if (drive == SIM_CHARGER || (drive == SIM_CYCLE && pack->sound.level < NEARLY_FULL))
        enter(pack, SIM_CHARGING);
    else if (drive == SIM_LOAD || drive == SIM_CYCLE)
        enter(pack, SIM_DISCHARGING);
    else
        enter(pack, SIM_CHARGED);
    if (drive == SIM_FORCED)
        pack->warming_c = 0;
    begin_step(pack);
}

static void set_size(struct sim_pack *pack, double size_mah)
{
    const struct sim_pack_spec *spec = &pack->spec;
    const double sound_cells = spec->cells - 1 + 1 / weak_share(pack);

    pack->size_mah = size_mah;
    pack->ohm = spec->resistance_mohm > 0 ? spec->resistance_mohm / 1000 / sound_cells
                                          : 1000 * sim_cell_ohmic_v(spec->chemistry) / size_mah;
    pack->resistance_mohm = 1000 * pack->ohm * sound_cells;
}

/* The cells were last level with one another when they were full. */
static void set_drawn(struct sim_pack *pack, double drawn_mah)
{
    pack->sound.level = 1 - drawn_mah / pack->size_mah;
    pack->weak.level = fmax(1 - drawn_mah / pack->size_mah / weak_share(pack), SIM_CELL_FLAT);
}

/* Discharges a copy. A gauge follows a slow chopper, and so meets the end voltage in a trough. */
static double try_capacity_mah(struct sim_pack pack)
{
    const struct sim_pack_sample *step = &pack.step;
    double drawn_mah = 0;

    set_drawn(&pack, 0);
    for (begin_drive(&pack, SIM_LOAD, 0); step->current_ma < 0;) {
        const double peak = sim_wave_is_slow(&step->wave) ? sim_wave_at(&step->wave, 0) : 1;

        if (step->cell_v + (peak - 1) * step->current_ma / 1000 * step->cell_ohm < pack.spec.end_v)
            break;
        drawn_mah -= step->current_ma * (double)step->hold_us / US_PER_S / S_PER_HOUR;
        sim_pack_advance(&pack, step->hold_us);
    }
    return drawn_mah;
}

/*
 * Capacity is nearly in proportion to size, but it leaps where the sound cells alone can just keep
 * the pack above its end. So the size is hemmed in, and what it gives in the end is the truth.
 */
static void fit_size(struct sim_pack *pack)
{
    const double wanted_mah = pack->spec.capacity_mah;
    double low_mah = 0, high_mah = LARGEST_SIZE * wanted_mah;

    for (int round = 1;; round++) {
        double next_mah;

        pack->capacity_mah = try_capacity_mah(*pack);
        if (fabs(pack->capacity_mah / wanted_mah - 1) < 1.5 / S_PER_HOUR) {
            pack->capacity_mah = wanted_mah;
            return;
        }
        if (round == SIZING_ROUNDS || pack->capacity_mah == 0)
            return;
        *(pack->capacity_mah < wanted_mah ? &low_mah : &high_mah) = pack->size_mah;
        next_mah = pack->size_mah * wanted_mah / pack->capacity_mah;
        if (round > 3 || next_mah <= low_mah || next_mah >= high_mah)
            next_mah = (low_mah + high_mah) / 2;
        set_size(pack, next_mah);
    }
}

double sim_pack_capacity_for(enum chemistry chemistry, double pfc_mah)
{
    return pfc_mah * (chemistry == CHEMISTRY_LI_ION ? 1.05 : 0.9);
}

struct sim_pack_spec sim_pack_usual(enum chemistry chemistry, double capacity_mah)
{
    return (struct sim_pack_spec){.chemistry = chemistry,
                                  .cells = 1,
                                  .capacity_mah = capacity_mah,
                                  .rated_mah = capacity_mah,
                                  .ambient_c = 25,
                                  .float_v = 4.1,
                                  .pwm_duty_pct = 50};
}

void sim_pack_build(struct sim_pack *pack, const struct sim_pack_spec *spec, double charge)
{
    *pack = (struct sim_pack){
        .spec = *spec,
        .capacity_mah = spec->capacity_mah,
        .charge_ma = spec->charge_ma > 0
                         ? spec->charge_ma
                         : sim_charger_usual_ma(spec->charger, spec->capacity_mah, spec->rated_mah),
        .load_ma = spec->load_ma > 0 ? spec->load_ma : spec->capacity_mah,
    };
    set_size(pack, spec->capacity_mah);
    if (spec->end_v > 0)
        fit_size(pack);
    set_drawn(pack, (1 - clamp(charge, 0, 1)) * pack->capacity_mah);
    begin_drive(pack, SIM_CYCLE, 0);
}

bool sim_pack_has_spec(const struct sim_pack *pack, const struct sim_pack_spec *spec)
{
    const struct sim_pack_spec *own = &pack->spec;

    return own->chemistry == spec->chemistry && own->cells == spec->cells &&
           own->capacity_mah == spec->capacity_mah && own->end_v == spec->end_v &&
           own->rated_mah == spec->rated_mah && own->resistance_mohm == spec->resistance_mohm &&
           own->weak_cell_pct == spec->weak_cell_pct && own->supervisor == spec->supervisor &&
           own->ambient_c == spec->ambient_c && own->charger == spec->charger &&
           own->charge_ma == spec->charge_ma && own->load_ma == spec->load_ma &&
           own->float_v == spec->float_v && own->ripple_pct == spec->ripple_pct &&
           own->pwm_hz == spec->pwm_hz && own->pwm_duty_pct == spec->pwm_duty_pct;
}

void sim_pack_init(struct sim_pack *pack, enum chemistry chemistry, double capacity_mah,
                   double charge)
{
    const struct sim_pack_spec spec = sim_pack_usual(chemistry, capacity_mah);

    sim_pack_build(pack, &spec, charge);
}

double sim_pack_charge(const struct sim_pack *pack)
{
    if (pack->capacity_mah <= 0)
        return 0;
    return clamp(1 - (1 - pack->sound.level) * pack->size_mah / pack->capacity_mah, 0, 1);
}

void sim_pack_drive(struct sim_pack *pack, enum sim_drive drive, double forced_ma)
{
    if (drive == pack->drive && (drive != SIM_FORCED || forced_ma == pack->forced_ma))
        return;
    end_step(pack);
    begin_drive(pack, drive, forced_ma);
}

struct sim_pack_sample sim_pack_sample(const struct sim_pack *pack)
{
    struct sim_pack_sample sample = pack->step;

    sample.time_us += pack->elapsed_us;
    sample.hold_us -= pack->elapsed_us;
    return sample;
}

void sim_pack_advance(struct sim_pack *pack, int64_t duration_us)
{
    while (duration_us >= pack->step.hold_us - pack->elapsed_us) {
        duration_us -= pack->step.hold_us - pack->elapsed_us;
        pack->elapsed_us = pack->step.hold_us;
        end_step(pack);
        begin_step(pack);
    }
    if (duration_us > 0)
        pack->elapsed_us += duration_us;
}
