/* The result of a replay, as the client prints it and the API gives it. */
#ifndef LIB_REPLAY_SUMMARY_H
#define LIB_REPLAY_SUMMARY_H

#include "lib/replay/judge.h"
#include "lib/replay/player.h"

/* Each is a new object, or NULL without memory. */

/* What was read and what was emulated, with `log` and `warnings`. */
json_t *replay_describe(const struct replay *replay, const struct logfile *log);
/* That with the totals and the gauge at the end: all but the events, which may be any number. */
json_t *replay_summary(const struct player *player, const struct logfile *log);
json_t *replay_event_to_json(const struct player_event *event);
/* What was read and emulated, with `health`. */
json_t *judge_summary(const struct judge *judge, const struct logfile *log);

#endif
