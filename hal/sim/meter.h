/*
 * What a bench's ADC makes of a simulated pack, beside what the chip in that pack sees.
 *
 *     sample = sim_pack_sample(&pack);
 *     view = sim_meter_view(&meter, &sample, chip, &wiring);
 *     ... give view.bench to the emulation and view.chip to the chip, for up to view.hold_us ...
 *     sim_pack_advance(&pack, that_long_us);
 *
 * It has no state: the same moment always reads the same. To be quick, it gives one conversion in
 * each second by itself (in each fifth, of a current that ripples), and so too those that an edge
 * falls in. The rest come as their means.
 */
#ifndef HAL_SIM_METER_H
#define HAL_SIM_METER_H

#include "hal/sim/pack.h"
#include "lib/setup/setup.h"

enum sim_adc {
    SIM_ADC_IDEAL,       /* follows slow pulses exactly, and gives the mean of anything faster */
    SIM_ADC_INTEGRATING, /* means over 16 ms, like a delta-sigma part */
    SIM_ADC_SAMPLING,    /* an instant in every 20.08 ms, like an MCP3x08: it aliases the mains */
    SIM_ADC_COUNT
};
/* "ideal", "integrating", "sampling", NULL */
extern const char *const sim_adc_names[];

/* All zeros is a perfect bench. */
struct sim_meter {
    enum sim_adc adc;
    double gain_pct;    /* of SR and SB alike, as from a reference that is out */
    double offset_uv;   /* at SR */
    double noise_uv;    /* at SR: the standard deviation of one conversion */
    double sb_noise_uv; /* the same at SB */
    uint64_t seed;
    bool every_conversion; /* each by itself, as a real bench has them; some 10 times as slow */
};

struct sim_view {
    struct bq_inputs bench;
    /* Slow pulses as they are. Of anything faster, SR's mean, and SB at one instant. */
    struct bq_inputs chip;
    int64_t hold_us; /* above 0, and no more than the sample's */
};

/* `chip` and `wiring` are those really in the pack. */
struct sim_view sim_meter_view(const struct sim_meter *meter, const struct sim_pack_sample *sample,
                               const struct bq_chip *chip, const struct pack_wiring *wiring);

#endif
