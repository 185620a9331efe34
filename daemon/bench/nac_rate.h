/* How fast a gauge's NAC has moved over the last minute, from its registers alone. */
#ifndef DAEMON_BENCH_NAC_RATE_H
#define DAEMON_BENCH_NAC_RATE_H

#include "gauge/bqgauge.h"

#define NAC_RATE_MARKS 13

/* All zeros starts afresh, which is called for after anything that sets NAC from outside. */
struct nac_rate {
    unsigned count;
    struct nac_mark {
        int64_t time_us;
        int nac;
    } marks[NAC_RATE_MARKS];
    uint8_t flags, cpi, lmd;
};

/* Returns counts a second, or NAN until NAC has been watched for 5 s. */
double nac_rate_update(struct nac_rate *rate, int64_t time_us,
                       const struct bq_registers *registers);

#endif
