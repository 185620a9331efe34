/*
 * How often a real chip is read. A pass over all its registers comes once a round. What changes
 * often is glanced at in between: the flags each second, and NAC twice a round.
 */
#ifndef DAEMON_BENCH_GLANCE_H
#define DAEMON_BENCH_GLANCE_H

#include "daemon/bench/poll.h"

/* From the start of one pass to the next. A chip with more registers has longer rounds. */
int64_t glance_round_ns(const struct bq_chip *chip);
/* What is due, if anything. A pass that is under way reads NAC soon enough itself. */
bool glance_next(const struct readout *readout, const struct bq_chip *chip, bool in_pass,
                 int64_t now_ns, struct poll_item *item);
/* Whether a register's new value means that others have probably changed with it. */
bool glance_calls_for_pass(uint8_t id, uint8_t before, uint8_t after);

#endif
