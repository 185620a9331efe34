/* What the steps that service a pack share. They know only measurements and the pack's record. */
#ifndef DAEMON_SCENARIOS_JOBS_JOB_H
#define DAEMON_SCENARIOS_JOBS_JOB_H

#include "daemon/scenarios/play.h"

#define S_PER_HOUR 3600.0
/* The most that a gauge can hold, and the overflow that still leaves LMD within two steps. */
#define JOB_MOST_COUNTS (257.0 * 256)

/* Net charge into the pack, since some time before the run. */
double job_mah(const struct play *play);
double job_current_ma(const struct play *play);
double job_cell_v(const struct play *play);
double job_seconds(const struct play *play); /* of the run */
double job_mah_per_count(const struct play *play);
bool job_is_nickel(const struct play *play);
/* Where the pack's gauge calls a cell empty. */
double job_end_cell_v(const struct play *play);

/* Waits about `seconds`, unevenly, so that looks do not keep in step with a pulsed current. */
int job_wait(struct play *play, double seconds);
/* The same, but it also fails, with the reason, if `output` has gone off. */
int job_wait_with(struct play *play, const char *output, double seconds);
const struct output_state *job_output(const struct play *play, const char *name);
/* Whether it is time to say again how far a step has come. `due_ns` starts as 0. */
bool job_should_tell(const struct play *play, int64_t *due_ns);

/* The chip's registers, freshly read; or NULL, with the reason in play->message. */
const struct bq_registers *job_read_chip(struct play *play);
/* Sets results.lmd_before_mah, or lmd_after_mah, and returns it. */
double job_note_lmd(struct play *play, const char *key, const struct bq_registers *chip);
/* Says that `mah` is more than the gauge can count, and which straps or resistor would do. */
enum outcome job_too_large(struct play *play, const char *what, double mah);
/* Warns if the LEDs cannot show a pack of `mah` rightly, and says which straps would. */
void job_check_display(struct play *play, double mah);

/* For parsers: the action's value must be true. */
int job_parse_true(const struct step_source *source, const struct step *step);
/* Sets the bool in step->options from "optional", and without that requires a chip. */
int job_parse_optional(const struct step_source *source, struct step *step);

#endif
