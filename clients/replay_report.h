/* Prints the result of a replay. */
#ifndef CLIENTS_REPLAY_REPORT_H
#define CLIENTS_REPLAY_REPORT_H

#include "lib/replay/player.h"

int replay_report(const struct player *player, const struct logfile *log, bool json,
                  struct error *error);
/* The parts that any result from a log has. `result` is from replay_describe(). */
void replay_report_setup(const struct replay *replay, const json_t *result);
void replay_report_warnings(const json_t *result);

#endif
