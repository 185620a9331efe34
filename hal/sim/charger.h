/* Simulated chargers. Each knows only what a real one does: volts, degrees and the time. */
#ifndef HAL_SIM_CHARGER_H
#define HAL_SIM_CHARGER_H

#include "hal/sim/wave.h"
#include "lib/setup/pack.h"

/* Of the rated capacity: no charger or load that was made for the pack peaks above this. */
#define SIM_USUAL_PEAK_C 3.5

enum sim_charger_kind {
    SIM_CHARGER_STANDARD,
    SIM_CHARGER_MINUS_DV,
    SIM_CHARGER_PEAK,
    SIM_CHARGER_DT_DT,
    SIM_CHARGER_TOP_OFF,
    SIM_CHARGER_PULSED_TRICKLE,
    SIM_CHARGER_REFLEX,
    SIM_CHARGER_HALF_WAVE,
    SIM_CHARGER_SLOW,
    SIM_CHARGER_CC_CV_TIMER,
    SIM_CHARGER_COUNT
};

const char *sim_charger_name(enum sim_charger_kind kind); /* "standard", "minus_dv", ... */
const char *sim_charger_help(enum sim_charger_kind kind); /* a sentence */
bool sim_charger_suits(enum sim_charger_kind kind, enum chemistry chemistry);
/* The current that one would choose for cells that hold `capacity_mah`, and held `rated_mah`. */
double sim_charger_usual_ma(enum sim_charger_kind kind, double capacity_mah, double rated_mah);

enum sim_stage { SIM_STAGE_FAST, SIM_STAGE_PAUSE, SIM_STAGE_TOP_OFF, SIM_STAGE_FINISHED };

/* Plain data. Read `stage`; the rest is private. */
struct sim_charger {
    enum sim_stage stage;
    enum sim_charger_kind kind;
    enum chemistry chemistry;
    double fast_ma, float_v, hour_rate_s;
    double stage_s, looked_s; /* time in this stage, and when it last took the temperature */
    double peak_v, looked_c;
};

/* The pack as its charger finds it. Volts and ohms are of the mean cell. */
struct sim_terminals {
    double cell_v; /* under the current so far */
    double open_v; /* were it to stop for an instant */
    double ohm, temp_c;
};

struct sim_current {
    double mean_ma;
    const struct sim_wave *wave; /* constant */
    bool fan;
};

void sim_charger_start(struct sim_charger *charger, enum sim_charger_kind kind,
                       enum chemistry chemistry, double fast_ma, double float_v,
                       double capacity_mah);
/* `seconds` have passed since the last call, or the start. Returns what it gives from now on. */
struct sim_current sim_charger_run(struct sim_charger *charger, const struct sim_terminals *pack,
                                   double seconds);

#endif
