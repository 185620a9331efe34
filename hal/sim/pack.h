/*
 * A simulated battery pack with its charger and load. Plain data: copy it by assignment.
 * hal/sim/meter.h turns its samples into what a bench and a chip see of it.
 */
#ifndef HAL_SIM_PACK_H
#define HAL_SIM_PACK_H

#include "hal/sim/cell.h"
#include "hal/sim/charger.h"

enum sim_drive {
    SIM_CYCLE,   /* charges, rests, discharges to below every chip's EDV, rests, and so on */
    SIM_REST,    /* no current */
    SIM_CHARGER, /* the charger, from its start */
    SIM_LOAD,    /* a load that never stops by itself */
    SIM_FORCED,  /* a given current, whatever it does to the cells; the temperature is ambient */
};

/* What is really there. Start from sim_pack_usual(). */
struct sim_pack_spec {
    enum chemistry chemistry;
    int cells;
    /*
     * What the load draws from it, from full until the mean cell is down to `end_v` or the
     * supervisor cuts it off. With an `end_v` of 0, it is simply the size of a sound cell.
     */
    double capacity_mah, end_v;
    double rated_mah;       /* what it held when new, which a slow charger is sized for */
    double resistance_mohm; /* of the whole pack; 0 for what is usual at this capacity */
    double weak_cell_pct;   /* one cell has only this share of the others' capacity; 0 for none */
    bool supervisor;        /* Li-ion: a bq2053, which cuts off at any cell's limit */
    double ambient_c;

    enum sim_charger_kind charger; /* one that suits the chemistry */
    double charge_ma, load_ma;     /* 0 for the charger's usual current, and for 1 C */
    double float_v;                /* a cell, which a Li-ion charger holds */
    double ripple_pct;             /* at 100 Hz, on any current that is otherwise steady */
    double pwm_hz, pwm_duty_pct;   /* the load is chopped, to the same mean; 0 Hz for steady */
};

/* Means over the wave. */
struct sim_pack_sample {
    double current_ma; /* positive into the pack */
    double cell_v;
    double temp_c;
    int64_t hold_us; /* how much longer these values stand; above 0 */
    struct sim_wave wave;
    int64_t time_us; /* on the wave's scale */
    double cell_ohm; /* by which the voltage follows the wave */
};

/* Read the first group; the rest is private. */
struct sim_pack {
    struct sim_pack_spec spec;
    double capacity_mah; /* the spec's, unless no such cells can give just that to this load */
    double resistance_mohm, charge_ma, load_ma; /* with what is usual filled in */
    bool charge_cut, load_cut;                  /* by the supervisor */

    double size_mah, ohm; /* of a sound cell */
    struct sim_cell sound, weak;
    struct sim_charger charger;
    enum sim_drive drive;
    enum sim_phase { SIM_CHARGING, SIM_CHARGED, SIM_DISCHARGING, SIM_DISCHARGED } phase;
    double forced_ma;
    double phase_s;   /* time in this phase */
    double warming_c; /* above ambient */
    bool fan;
    struct sim_pack_sample step; /* the present step, as it began; all the above is from then */
    int64_t elapsed_us;          /* within that step */
};

/* The default pack's capacity, for a gauge that takes `pfc_mah` for full: it has some to learn. */
double sim_pack_capacity_for(enum chemistry chemistry, double pfc_mah);
/* One sound cell at 25 C, with the standard charger and a steady load. */
struct sim_pack_spec sim_pack_usual(enum chemistry chemistry, double capacity_mah);
/* `charge` is 0 for empty and 1 for full. It starts on SIM_CYCLE, charging unless nearly full. */
void sim_pack_build(struct sim_pack *pack, const struct sim_pack_spec *spec, double charge);
bool sim_pack_has_spec(const struct sim_pack *pack, const struct sim_pack_spec *spec);
/* Builds the usual pack. */
void sim_pack_init(struct sim_pack *pack, enum chemistry chemistry, double capacity_mah,
                   double charge);
/* The share of its capacity that is left, from 0 to 1. */
double sim_pack_charge(const struct sim_pack *pack);
/* Takes effect at once; the same drive again changes nothing. `forced_ma` is for SIM_FORCED. */
void sim_pack_drive(struct sim_pack *pack, enum sim_drive drive, double forced_ma);
struct sim_pack_sample sim_pack_sample(const struct sim_pack *pack);
/*
 * Any duration. The pack moves in steps of its own choosing, which are long where little changes,
 * so its course does not depend on how the caller cuts time.
 */
void sim_pack_advance(struct sim_pack *pack, int64_t duration_us);

#endif
