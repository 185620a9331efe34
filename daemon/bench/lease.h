/* One client's claim on the bench, which runs out by itself. Times are clock_now_ns()'s. */
#ifndef DAEMON_BENCH_LEASE_H
#define DAEMON_BENCH_LEASE_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/text/error.h"

#define LEASE_ID_SIZE 33
#define LEASE_HOLDER_SIZE 128
#define LEASE_MAX_S 86400

struct lease {
    char id[LEASE_ID_SIZE]; /* known only to the holder */
    char holder[LEASE_HOLDER_SIZE];
    int64_t until_ns;
    double until_unix_s;
};

bool lease_is_held(const struct lease *lease, int64_t now_ns);
/* Admits the holder; and, while nobody holds it, a caller whose `id` is "". */
int lease_admit(const struct lease *lease, const char *id, int64_t now_ns, struct error *error);
int lease_take(struct lease *lease, const char *holder, double seconds, int64_t now_ns,
               struct error *error);
/* Makes it last `seconds` from now; 0 gives it back. For the holder only. */
int lease_renew(struct lease *lease, const char *id, double seconds, int64_t now_ns,
                struct error *error);

#endif
