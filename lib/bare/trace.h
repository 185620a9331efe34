/* A probe's operations that also write down all that passes, for others to check the findings by.
 */
#ifndef LIB_BARE_TRACE_H
#define LIB_BARE_TRACE_H

#include <jansson.h>

#include "lib/bare/probe.h"

struct probe_trace {
    json_t
        *lines; /* the caller's to free: "SECONDS set SR_UV SB_UV", "... read ADDRESS VALUE", ... */

    /* Private. */
    const struct probe_ops *ops;
    void *context;
    double began_s;
    int last_read, last_value;
};

/* Puts `trace` between the probe and its operations. A read just like the last is left out. */
void probe_trace_attach(struct probe_trace *trace, struct probe *probe);

#endif
