#include "clients/lease_keeper.h"

#include <math.h>

#include "clients/print.h"
#include "hal/clock.h"
#include "lib/reply/reply.h"

/* Half of this outlasts a restart of the daemon. */
#define LEAST_LENGTH_S 60
#define MOST_LENGTH_S 86400

static double left_s(const json_t *lease)
{
    return fmin(fmax(reply_number(lease, "remaining_s"), 0), MOST_LENGTH_S);
}

/* A renewal gives what the lease had left at first, so a client that dies holds it no longer. */
void lease_keep(struct lease_keeper *keeper, struct api *api)
{
    struct error error;
    json_t *lease;

    if (!api_has_lease(api) || clock_now_ns() < keeper->due_ns)
        return;
    lease = api_get(api, &error, "/lease");
    if (lease && keeper->length_s == 0)
        keeper->length_s = fmax(left_s(lease), LEAST_LENGTH_S);
    if (lease && left_s(lease) <= keeper->length_s / 2) {
        json_decref(lease);
        lease =
            api_send(api, "PUT", json_pack("{s:f}", "seconds", keeper->length_s), &error, "/lease");
    }
    if (lease) {
        keeper->due_ns =
            clock_now_ns() + (int64_t)((left_s(lease) - keeper->length_s / 2) * NS_PER_S);
    } else if (!api_may_recover(api)) {
        print_notice("the lease cannot be renewed: %s", error.text);
        keeper->due_ns = INT64_MAX;
    }
    json_decref(lease);
}
