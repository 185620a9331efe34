/*
 * Tells when a charge has ended, from what the bench measures. It goes by the charge that flowed
 * and never by one moment's current, so a charger may pause, pulse or discharge briefly.
 */
#ifndef DAEMON_SCENARIOS_JOBS_CHARGE_END_H
#define DAEMON_SCENARIOS_JOBS_CHARGE_END_H

#include <stdbool.h>

#define CHARGE_QUIET_S 900

enum charge_end {
    CHARGE_GOES_ON,
    CHARGE_NEVER_BEGAN,
    CHARGE_FELL_QUIET, /* to a twentieth of its current, or to nothing */
    /* Nickel only, for chargers that never fall quiet. */
    CHARGE_STEPPED_DOWN, /* to under a third of its current, two hours ago */
    CHARGE_LEVELLED,     /* a slow one has had its time, and the voltage has stopped rising */
    CHARGE_OVERRAN, /* the voltage is well past its peak, and the current is as strong as ever */
};

struct charge_point {
    double seconds, mah; /* both since the charger came on */
};

/* Set the first group and zero the rest. */
struct charge_watch {
    bool nickel;
    double nominal_mah; /* what the pack is thought to hold; it need not be right */
    double quiet_s;     /* the longest pause that a charger may make */

    double peak_ma; /* over a minute */
    struct charge_point minute, quiet, low, block;
    double minute_v, peak_v;
    int fallen_minutes;
    double block_sum_v, block_minutes, last_block_v;
    bool level;
};

/* Call it every few seconds. */
enum charge_end charge_watch_take(struct charge_watch *watch, struct charge_point now,
                                  double cell_v);

#endif
