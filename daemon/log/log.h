/* One line a message on standard error, with a priority that the journal understands. */
#ifndef DAEMON_LOG_LOG_H
#define DAEMON_LOG_LOG_H

#include "lib/text/error.h"

/* The numbers are syslog's. */
enum log_level { LEVEL_ERROR = 3, LEVEL_WARNING = 4, LEVEL_INFO = 6 };

/* Call once, before any thread starts. */
void log_init(void);
/*
 * From now on log_line() only queues, and a thread writes, so that a blocked standard error holds
 * nothing up. Lines that do not fit the queue are counted, and the count is logged.
 */
int log_start_queue(struct error *error);
/* Waits for the queue to be written, but not for long. */
void log_flush(void);
__attribute__((format(printf, 2, 3))) void log_line(enum log_level level, const char *format, ...);

#endif
