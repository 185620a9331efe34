/* What the steps that service a pack hand on to one another within a run. Starts as zeros. */
#ifndef DAEMON_SCENARIOS_JOBS_PROGRESS_H
#define DAEMON_SCENARIOS_JOBS_PROGRESS_H

#include "daemon/scenarios/words.h"

/* A discharge from full. Charge is in mAh, as the bench measured it. */
struct discharge {
    bool done;
    enum discharge_end { DISCHARGE_VOLTAGE, DISCHARGE_CUT_OFF, DISCHARGE_LIMIT } end;
    double mah, mean_ma; /* until that end */
    double last_cell_v;  /* under the load */
    double total_mah;    /* with what more was drawn to take the chip to its EDV */
    double edv_mah;      /* when the chip was last seen short of EDV */
    double lowest_cell_v;
    double factor;    /* what a typical chip counts of it, for the rate, the cold and the time */
    double off_25_c;  /* the furthest that the temperature was from that */
    double ended_mah; /* job_mah() at its end */
    bool overloaded;  /* at its end, a typical chip was too overloaded to watch for EDV */
    int held_lmd;     /* the chip's LMD before it, or 0 unless the chip was full then */
};

struct job_progress {
    bool adopted;          /* the chip was read, and the emulation started from it */
    bool charged;          /* a charge has ended, and no discharge has followed */
    double charged_cell_v; /* the highest that it reached */
    double quiet_s;        /* what its step allowed the charger, or 0 */
    bool gauge_full;       /* the chip has been full since */
    struct discharge discharge;
    struct words chip_fault; /* what a step found wrong with the chip, and went on despite */
    bool cells_bad;          /* that found them worn or faulty */
    struct words cells_text;
    unsigned looks;
};

#endif
