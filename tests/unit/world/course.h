/* Takes a simulated pack through a charge or a discharge, as an instrument would see it. */
#ifndef TESTS_UNIT_WORLD_COURSE_H
#define TESTS_UNIT_WORLD_COURSE_H

#include "hal/sim/pack.h"

struct course {
    double mah, seconds; /* both positive */
    double max_v, last_v, max_c;
};

/* Until the charger leaves `stage`, or for 20 hours. */
struct course course_charge(struct sim_pack *pack, enum sim_stage stage);
/* Until the mean cell is below `end_v`, or the current stops. */
struct course course_discharge(struct sim_pack *pack, double end_v);

#endif
