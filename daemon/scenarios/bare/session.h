/* What the steps on a bare chip share: the run's bench as a probe, the warning, and the findings.
 */
#ifndef DAEMON_SCENARIOS_BARE_SESSION_H
#define DAEMON_SCENARIOS_BARE_SESSION_H

#include "daemon/scenarios/play.h"
#include "daemon/scenarios/words.h"
#include "lib/bare/trace.h"

#define SESSION_FORMAT_KEY "bqbench_findings"

struct session {
    struct play *play;
    struct probe probe;
    struct probe_trace trace;
    struct error failure; /* the first */
};

/* Refuses a bench that cannot drive its chip's pins, and reads "warn_s". */
int session_parse(const struct step_source *source, struct step *step, double longest_s,
                  double *warn_s);
/* Warns, waits for that to be read, and begins the probe. */
void session_begin(struct session *session, struct play *play, double warn_s);
/*
 * Takes over `findings`, and makes the step's result of it and of all that anyone else needs to
 * check it. Nothing in that names the user, the machine, the pack or the date.
 */
void session_end(struct session *session, json_t *findings);
/* Ends the step with why the probe failed. */
enum outcome session_fail(struct session *session, bool written, bool restored);
/* What became of the chip's registers, as a sentence. */
struct words session_aftermath(const struct session *session, bool written, bool restored);

#endif
