/* One line a message on standard error, with a priority that the journal understands. */
#ifndef DAEMON_LOG_LOG_H
#define DAEMON_LOG_LOG_H

/* The numbers are syslog's. */
enum log_level { LEVEL_ERROR = 3, LEVEL_WARNING = 4, LEVEL_INFO = 6 };

/* Call once, before any thread starts. */
void log_init(void);
__attribute__((format(printf, 2, 3))) void log_line(enum log_level level, const char *format, ...);

#endif
