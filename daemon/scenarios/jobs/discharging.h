/* Discharges a charged pack, and measures it. */
#ifndef DAEMON_SCENARIOS_JOBS_DISCHARGING_H
#define DAEMON_SCENARIOS_JOBS_DISCHARGING_H

#include "daemon/scenarios/jobs/curve.h"
#include "daemon/scenarios/jobs/job.h"

/* Set `end_cell_v` and zero the rest. Most of what is found goes in play->job.discharge. */
struct discharging {
    double end_cell_v;

    struct curve curve;
    double began_s, ended_s;
    double resistance_mohm; /* of the pack, or NAN */
    bool raised_lmd;

    /* Private. */
    bool emulation_tells; /* its EDV is at the end voltage */
    bool wrote_lmd;
    double began_mah;
    double flowed_s, flowed_mah; /* when the current was last seen to flow */
    double step_va, step_aa;     /* sums over the load's steps, of volts x amps and amps squared */
};

/* Each gives 0, or -1 with the reason in play->message. */

/* Leaves the load on, unless something else has ended the discharge. */
int discharging_measure(struct play *play, struct discharging *discharging);
/* Goes on, if the gauge is being taught, as far as a healthy chip may need; then switches off. */
int discharging_finish(struct play *play, struct discharging *discharging);

#endif
