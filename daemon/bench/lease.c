#include "daemon/bench/lease.h"

#include <math.h>
#include <sys/random.h>

#include "daemon/json/fields.h"
#include "hal/clock.h"
#include "lib/text/secret.h"
#include "lib/text/text.h"

bool lease_is_held(const struct lease *lease, int64_t now_ns)
{
    return lease->id[0] && now_ns < lease->until_ns;
}

static int name_holder(const struct lease *lease, int64_t now_ns, struct error *error)
{
    json_t *until = json_timestamp(lease->until_unix_s);

    error_set_kind(error, ERROR_CONFLICT,
                   "the bench is leased to \"%s\" until %s, %.0f s from now; wait for that. Its "
                   "holder gets in by the lease's id (Bqbench-Lease)",
                   lease->holder, json_string_value(until),
                   ceil((double)(lease->until_ns - now_ns) / NS_PER_S));
    json_decref(until);
    return -1;
}

int lease_admit(const struct lease *lease, const char *id, int64_t now_ns, struct error *error)
{
    if (lease_is_held(lease, now_ns))
        return secret_matches(lease->id, id) ? 0 : name_holder(lease, now_ns, error);
    /* A job whose lease ran out must learn that others may have used the bench since. */
    if (id[0])
        return error_set_kind(error, ERROR_CONFLICT,
                              "that lease has run out or was given back; take a new one");
    return 0;
}

int lease_take(struct lease *lease, const char *holder, double seconds, int64_t now_ns,
               struct error *error)
{
    uint8_t random[LEASE_ID_SIZE / 2];

    if (lease_is_held(lease, now_ns))
        return name_holder(lease, now_ns, error);
    if (getrandom(random, sizeof(random), GRND_INSECURE) != sizeof(random))
        return error_set_kind(error, ERROR_INTERNAL, "the kernel gave no random numbers");
    text_from_bytes(lease->id, random, sizeof(random));
    text_copy(lease->holder, sizeof(lease->holder), holder);
    lease->until_ns = INT64_MAX;
    return lease_renew(lease, lease->id, seconds, now_ns, error);
}

int lease_renew(struct lease *lease, const char *id, double seconds, int64_t now_ns,
                struct error *error)
{
    if (lease_admit(lease, id, now_ns, error) < 0)
        return -1;
    if (!lease_is_held(lease, now_ns))
        return error_set_kind(error, ERROR_NOT_FOUND, "nobody holds a lease");
    lease->until_ns = now_ns + (int64_t)(seconds * NS_PER_S);
    lease->until_unix_s = clock_unix_s() + seconds;
    return 0;
}
