/* Charge, energy and means over a stretch of time, from integrals of what was sampled. */
#ifndef DAEMON_RECORDS_TOTALS_H
#define DAEMON_RECORDS_TOTALS_H

#include "daemon/records/chart.h"

/* The integrals up to `time_us`, at the chip's pins. Index 1 is for SR above zero. */
struct totals {
    int64_t time_us;
    double known_s, sr_uvs[2], sr_sb_uv2s[2], sb_uvs;
    double temp_known_s, temp_mcs;
};

/* Time with known inputs. `temp_mc` is NAN if the temperature is not. */
void totals_count(struct totals *totals, double sr_uv, double sb_uv, double temp_mc,
                  int64_t duration_us);
/* A new object, for the time between the two; with nothing known if either is NULL. */
json_t *totals_view(const struct totals *from, const struct totals *to,
                    const struct chart_units *units, int cells);

#endif
