#include "clients/remarks.h"

#include "lib/reply/reply.h"

struct line remarks_loss(const json_t *run)
{
    const long long samples = reply_integer(run, "samples_lost");
    const long long events = reply_integer(run, "events_lost");
    struct line line = {""};

    /* A daemon of the first release gives only the counts. */
    if (reply_get(run, "loss_text"))
        line_add(&line, "%s", reply_text(run, "loss_text"));
    else if (samples || events)
        line_add(&line, "The store lost %lld of its %lld samples, and %lld events.", samples,
                 samples + reply_integer(run, "samples"), events);
    return line;
}
