/* Runs the charger. Each function gives 0, or -1 with the reason in play->message. */
#ifndef DAEMON_SCENARIOS_JOBS_CHARGING_H
#define DAEMON_SCENARIOS_JOBS_CHARGING_H

#include "daemon/scenarios/jobs/charge_end.h"
#include "daemon/scenarios/jobs/job.h"

struct charging {
    double quiet_s; /* 0 for CHARGE_QUIET_S */
    /* It stops early once this says so: 1 for yes, 0 for no, -1 for an error. May be NULL. */
    int (*is_enough)(struct play *play, const struct charging *charging);
    double goal_mah; /* for that function */

    /* What happened. */
    enum charge_end end; /* CHARGE_GOES_ON if it was enough */
    struct charge_point given;
    double peak_ma, highest_cell_v;
    bool counted; /* a typical chip took it for a charge */
};

/* Switches the charger on afresh, and off again at the end. */
int charging_run(struct play *play, struct charging *charging);
/* Takes `mah` from a full pack, so that its charger will start. */
int charging_make_room(struct play *play, double mah);
/* After a charge that did nothing for the gauge: blames the charger, unless the chip is faulty. */
int charging_require_counted(struct play *play, const struct charging *charging);

#endif
