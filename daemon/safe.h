/* Leaving the GPIO lines safe when the daemon does not end in good order. */
#ifndef DAEMON_SAFE_H
#define DAEMON_SAFE_H

#include "daemon/settings/settings.h"

/* Switches every output and LED off, and frees the DQ wires. It tries all, and logs each failure.
 */
int safe_outputs(const struct settings *settings);
/* From now on a crash, or a stop from the terminal, leaves nothing switched on unwatched. */
void safe_guard_process(void);

#endif
