/*
 * Which of a log's register values are readings. A logger may write rows more often than it polls
 * the chip, and repeat its last values between. So a value counts on the row where it changes, and
 * on later rows only if it still stands after the logger must have polled again.
 */
#ifndef LIB_REPLAY_FRESH_H
#define LIB_REPLAY_FRESH_H

#include "lib/logfile/logfile.h"

struct fresh;

/* `poll_s` is the longest that a value is repeated unread, or NAN for the log to show it. */
struct fresh *fresh_new(struct logfile *log, double poll_s); /* NULL without memory */
void fresh_free(struct fresh *fresh);                        /* takes NULL */
/* As logfile_next(). What may be a mere repeat is not `present` in `chip`. */
int fresh_next(struct fresh *fresh, struct logfile_row *row, struct logfile_registers *chip,
               struct error *error);
/* The rows so far whose NAC was left out. */
int64_t fresh_repeats(const struct fresh *fresh);

#endif
