/* Something that happened on the bench. */
#ifndef DAEMON_RECORDS_EVENT_H
#define DAEMON_RECORDS_EVENT_H

#include <jansson.h>
#include <stdint.h>

struct event {
    int64_t id; /* counts up from 1 */
    int64_t time_us;
    char type[24];
    char text[360];
    int lmd;    /* with "learned", else 0 */
    double mah; /* that LMD */
};

json_t *event_view(const struct event *event);

#endif
