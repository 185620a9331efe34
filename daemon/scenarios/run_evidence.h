/* What one run has shown of the chip, as against what the bench knew of it already. */
#ifndef DAEMON_SCENARIOS_RUN_EVIDENCE_H
#define DAEMON_SCENARIOS_RUN_EVIDENCE_H

#include "daemon/scenarios/words.h"

struct run_evidence {
    int64_t began_ns;
    bool chip_was_read;
    struct prior { /* what stood at the run's start, unless the comparison has begun anew since */
        enum health_state state, checks[HEALTH_CHECK_COUNT];
        bool diverged;
        int64_t diverged_us;
    } prior;
};

void run_evidence_start(struct run_evidence *evidence, const struct snapshot *now);
/* The comparison has begun anew, as at a sync, so all that it shows from now on is the run's. */
void run_evidence_forget_prior(struct run_evidence *evidence);
/* Takes each snapshot of the run. */
void run_evidence_look(struct run_evidence *evidence, const struct snapshot *now);
/* The run's "health", as a new object: untested if no chip was read, and dated if it is older. */
json_t *run_evidence_health(const struct run_evidence *evidence, const struct snapshot *now);
/* The run's "belief", as a new object: what the chip holds now. Null without a fresh reading. */
json_t *run_evidence_belief(const struct run_evidence *evidence, const struct snapshot *now);
/* The comparison's first divergence, dated likewise; or "". */
struct words run_evidence_divergence(const struct run_evidence *evidence,
                                     const struct snapshot *now);

#endif
