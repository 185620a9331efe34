/* Ctrl-C, and the signals that a CI job or a closing terminal sends, for commands that go on. */
#ifndef CLIENTS_INTERRUPT_H
#define CLIENTS_INTERRUPT_H

#include <stdbool.h>

/* From here on such a signal is only noted, but a second Ctrl-C ends the program. */
void interrupt_catch(void);
bool interrupt_seen(void);
/* Shows what has been printed, then sleeps. False if interrupted, before or meanwhile. */
bool interrupt_sleep(double seconds);

#endif
