/* Checks in words: what they ask for, and what they found. */
#ifndef DAEMON_SCENARIOS_CHECK_WORDS_H
#define DAEMON_SCENARIOS_CHECK_WORDS_H

#include "daemon/scenarios/check.h"

/* As in "the chip's charge is at least 800 mAh". For both devices, it names neither. */
struct words check_wish(const struct check *check, enum target target);
/*
 * Adds what it finds on `devices` to two lists: in the scenario's own terms, and in plain words.
 * The first item of those is the one that finds `terse` empty.
 */
void check_tell(const struct check *check, const struct snapshot *bench, enum target devices,
                struct words *terse, struct words *plain);

#endif
