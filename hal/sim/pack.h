/*
 * A simulated battery pack with its charger and load. Plain data: copy it by assignment.
 *
 * The curves have the usual shape of their chemistry, and are fitted to no real cell. The charger
 * and the load run at 1 C. From empty, the nickel charger puts in 1.25 x the capacity; the Li-ion
 * one holds 4.1 V until the current is down to C/10, and puts in 3 % more than will come out.
 */
#ifndef HAL_SIM_PACK_H
#define HAL_SIM_PACK_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/setup/pack.h"

enum sim_drive {
    SIM_CYCLE,   /* charges, rests, discharges to below every chip's EDV, rests, and so on */
    SIM_REST,    /* no current */
    SIM_CHARGER, /* a charger that ends its own fast charge; enough goes in to fill any gauge */
    SIM_LOAD,    /* a load that never stops by itself */
    SIM_FORCED,  /* a given current, whatever it does to the cells; the temperature is ambient */
};

struct sim_pack_sample {
    double current_ma; /* positive into the pack */
    double cell_v;
    double temp_c;
    int64_t hold_us; /* how much longer these values stand; above 0 */
};

/* Read `chemistry` and `capacity_mah`; the rest is private. */
struct sim_pack {
    enum chemistry chemistry;
    double capacity_mah;

    enum sim_drive drive;
    enum sim_phase { SIM_CHARGING, SIM_CHARGED, SIM_DISCHARGING, SIM_DISCHARGED } phase;
    double forced_ma;
    double phase_s;        /* time in this phase */
    double level;          /* 0 to 1 in normal use; above is overcharge, below is a flat cell */
    double polarization_v; /* the part of the voltage that lags behind the current */
    double warming_c;      /* above ambient */
    double rate_c;         /* the present step's current, in capacities an hour */
    int64_t step_us;       /* the present step's length; the values above are from its start */
    int64_t elapsed_us;    /* within that step */
};

/*
 * The capacity to give a pack whose gauge takes `pfc_mah` for full, so that the gauge, starting
 * from 0 with the pack empty, reaches full in every cycle and has a new capacity to learn.
 * Nickel: 90 %, a worn pack, since overcharge makes up the rest. Li-ion takes no overcharge, so
 * it needs 105 %; later, the extra 3 % going in covers the counts that a valid charge clears.
 */
double sim_pack_capacity_for(enum chemistry chemistry, double pfc_mah);
/* `charge` is 0 for empty and 1 for full. It starts on SIM_CYCLE, charging unless nearly full. */
void sim_pack_init(struct sim_pack *pack, enum chemistry chemistry, double capacity_mah,
                   double charge);
/* Takes effect at once; the same drive again changes nothing. `forced_ma` is for SIM_FORCED. */
void sim_pack_drive(struct sim_pack *pack, enum sim_drive drive, double forced_ma);
struct sim_pack_sample sim_pack_sample(const struct sim_pack *pack);
/*
 * Any duration. The pack moves in steps of its own choosing, which are long where little changes,
 * so its course does not depend on how the caller cuts time.
 */
void sim_pack_advance(struct sim_pack *pack, int64_t duration_us);

#endif
