/* Messages to systemd. Without it, or built without libsystemd, they do nothing. */
#ifndef DAEMON_SERVICE_H
#define DAEMON_SERVICE_H

#include "daemon/bench/snapshot.h"

void service_ready(void);
void service_stopping(void);
/* How often to call service_report(). */
int64_t service_period_ns(void);
/* Feeds the watchdog if sampling is alive, and sets the line that `systemctl status` shows. */
void service_report(const struct snapshot *bench);

#endif
