/* The limits under which the charger and the load may be on. It keeps no state. */
#ifndef DAEMON_BENCH_INTERLOCK_H
#define DAEMON_BENCH_INTERLOCK_H

#include "daemon/bench/snapshot.h"

enum output_role { ROLE_NONE, ROLE_CHARGER, ROLE_LOAD };

/* What is known of the pack now. */
struct measurements {
    bool ok, clipped; /* without `ok`, the voltage and the current mean nothing */
    double cell_v, current_ma;
    bool has_sensor, sensor_ok; /* without both, the temperature means nothing */
    double temp_c;
};

/* Whether an output that has been on for `on_us` must be off, and why. */
bool interlock_forbids(const struct limits *limits, const struct measurements *measured,
                       enum output_role role, int64_t on_us, char reason[REASON_SIZE]);
/* Whether that reason is the voltage of an empty pack. */
bool interlock_found_empty(const char *reason);
/* How long one may stay on. */
int64_t interlock_on_max_us(const struct limits *limits);

#endif
