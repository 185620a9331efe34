#include "daemon/bench/simulation.h"

#include <math.h>

#include "lib/setup/thresholds.h"

static double knob(const struct simulation *simulation, enum simulation_knob which, double usual)
{
    return simulation->chosen[which] ? simulation->value[which] : usual;
}

void simulation_change(struct simulation *simulation, const struct simulation_request *request)
{
    if (request->chip_given) {
        simulation->chip = request->values.chip;
        simulation->straps = request->values.straps;
    }
    for (int which = 0; which < KNOB_COUNT; which++)
        if (request->given[which]) {
            simulation->chosen[which] = request->values.chosen[which];
            simulation->value[which] = request->values.value[which];
        }
}

struct pack simulation_pack(const struct simulation *simulation, const struct pack *record)
{
    struct pack pack = *record;

    if (!simulation->chip)
        return pack;
    if (simulation->chip->lithium != record->chip->lithium)
        pack.chemistry = pack_usual_chemistry(simulation->chip);
    pack.chip = simulation->chip;
    pack.straps = simulation->straps;
    return pack;
}

struct sim_pack_spec simulation_spec(const struct simulation *simulation, const struct pack *pack)
{
    const bool lithium = pack->chemistry == CHEMISTRY_LI_ION;
    const double usual_mah = isnan(pack->capacity_mah)
                                 ? sim_pack_capacity_for(pack->chemistry, pack_pfc_mah(pack))
                                 : pack->capacity_mah;
    const enum sim_charger_kind charger = (int)knob(simulation, KNOB_CHARGER, SIM_CHARGER_STANDARD);
    struct sim_pack_spec spec =
        sim_pack_usual(pack->chemistry, knob(simulation, KNOB_CAPACITY, usual_mah));

    spec.cells = pack->wiring.cells;
    /* A gauge for the other chemistry has no end voltage that means anything to these cells. */
    spec.end_v = lithium == pack->chip->lithium ? thresholds_end_cell_v(pack->chip, 0) : 0;
    spec.rated_mah = pack_nominal_mah(pack);
    spec.resistance_mohm = knob(simulation, KNOB_RESISTANCE, 0);
    spec.weak_cell_pct = knob(simulation, KNOB_WEAK_CELL, 0);
    spec.supervisor = lithium && knob(simulation, KNOB_SUPERVISOR, 0) != 0;
    spec.ambient_c = knob(simulation, KNOB_AMBIENT, spec.ambient_c);
    spec.charger = sim_charger_suits(charger, pack->chemistry) ? charger : SIM_CHARGER_STANDARD;
    spec.charge_ma = knob(simulation, KNOB_CHARGE_CURRENT, 0);
    spec.float_v = knob(simulation, KNOB_CHARGE_VOLTAGE, spec.float_v);
    spec.load_ma = knob(simulation, KNOB_LOAD_CURRENT,
                        fmin(fmin(spec.capacity_mah, SIM_USUAL_PEAK_C * spec.rated_mah),
                             thresholds_plain_load_ma(pack->chip, &pack->wiring)));
    spec.ripple_pct = knob(simulation, KNOB_RIPPLE, 0);
    spec.pwm_hz = knob(simulation, KNOB_PWM_RATE, 0);
    spec.pwm_duty_pct = knob(simulation, KNOB_PWM_DUTY, spec.pwm_duty_pct);
    return spec;
}

struct sim_meter simulation_meter(const struct simulation *simulation)
{
    return (struct sim_meter){.adc = (int)knob(simulation, KNOB_ADC, SIM_ADC_IDEAL),
                              .gain_pct = knob(simulation, KNOB_ADC_GAIN, 0),
                              .offset_uv = knob(simulation, KNOB_ADC_OFFSET, 0),
                              .noise_uv = knob(simulation, KNOB_ADC_NOISE, 0),
                              .sb_noise_uv = knob(simulation, KNOB_ADC_SB_NOISE, 0)};
}

struct simulation_truth simulation_truth(const struct pack *pack, const struct sim_pack *cells,
                                         const struct sim_meter *meter)
{
    const struct sim_pack_spec *spec = &cells->spec;

    return (struct simulation_truth){
        .chip = pack->chip,
        .straps = pack->straps,
        .chemistry = pack->chemistry,
        .value = {[KNOB_CAPACITY] = cells->capacity_mah,
                  [KNOB_RESISTANCE] = cells->resistance_mohm,
                  [KNOB_WEAK_CELL] = spec->weak_cell_pct,
                  [KNOB_CHARGE_CURRENT] = cells->charge_ma,
                  [KNOB_CHARGE_VOLTAGE] = spec->float_v,
                  [KNOB_LOAD_CURRENT] = cells->load_ma,
                  [KNOB_AMBIENT] = spec->ambient_c,
                  [KNOB_RIPPLE] = spec->ripple_pct,
                  [KNOB_PWM_RATE] = spec->pwm_hz,
                  [KNOB_PWM_DUTY] = spec->pwm_duty_pct,
                  [KNOB_ADC_GAIN] = meter->gain_pct,
                  [KNOB_ADC_OFFSET] = meter->offset_uv,
                  [KNOB_ADC_NOISE] = meter->noise_uv,
                  [KNOB_ADC_SB_NOISE] = meter->sb_noise_uv,
                  [KNOB_SUPERVISOR] = spec->supervisor,
                  [KNOB_CHARGER] = spec->charger,
                  [KNOB_ADC] = meter->adc},
        .charge = sim_pack_charge(cells),
        .end_cell_v = spec->end_v > 0 ? spec->end_v : NAN,
        .cut_off = cells->load_cut || cells->charge_cut,
    };
}
