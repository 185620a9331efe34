#include "daemon/records/totals.h"

#include <math.h>

#include "daemon/json/fields.h"

#define HOUR_S 3600.0

void totals_count(struct totals *totals, double sr_uv, double sb_uv, double temp_mc,
                  int64_t duration_us)
{
    const double seconds = (double)duration_us / 1e6;

    totals->known_s += seconds;
    totals->sr_uvs[sr_uv > 0] += sr_uv * seconds;
    totals->sr_sb_uv2s[sr_uv > 0] += sr_uv * sb_uv * seconds;
    totals->sb_uvs += sb_uv * seconds;
    if (!isnan(temp_mc)) {
        totals->temp_known_s += seconds;
        totals->temp_mcs += temp_mc * seconds;
    }
}

json_t *totals_view(const struct totals *from, const struct totals *to,
                    const struct chart_units *units, int cells)
{
    static const struct totals nothing;
    const bool covered = from && to && from->time_us <= to->time_us;
    const struct totals *a = covered ? from : &nothing, *b = covered ? to : &nothing;
    const int in = units->ma_per_sr_uv > 0, out = !in;
    const double known_s = b->known_s - a->known_s;
    const double mah_per_uvs = known_s > 0 ? units->ma_per_sr_uv / HOUR_S : NAN;
    const double wh_per_uv2s = mah_per_uvs / 1000 * units->cell_v_per_sb_uv * cells;
    const double charged_mah = (b->sr_uvs[in] - a->sr_uvs[in]) * mah_per_uvs;
    const double discharged_mah = (a->sr_uvs[out] - b->sr_uvs[out]) * mah_per_uvs;
    const double cell_v = (b->sb_uvs - a->sb_uvs) / known_s * units->cell_v_per_sb_uv;
    const double temp_mc = (b->temp_mcs - a->temp_mcs) / (b->temp_known_s - a->temp_known_s);

    return json_members(MEMBERS(
        {"from_s", covered ? json_seconds(a->time_us) : json_null()},
        {"to_s", covered ? json_seconds(b->time_us) : json_null()},
        {"known_s", json_rounded(known_s, 3)}, {"charged_mah", json_rounded(charged_mah, 3)},
        {"discharged_mah", json_rounded(discharged_mah, 3)},
        {"charged_wh", json_rounded((b->sr_sb_uv2s[in] - a->sr_sb_uv2s[in]) * wh_per_uv2s, 5)},
        {"discharged_wh", json_rounded((a->sr_sb_uv2s[out] - b->sr_sb_uv2s[out]) * wh_per_uv2s, 5)},
        {"mean_current_ma", json_rounded((charged_mah - discharged_mah) * HOUR_S / known_s, 2)},
        {"mean_pack_v", json_rounded(cell_v * cells, 4)}, {"mean_cell_v", json_rounded(cell_v, 4)},
        {"mean_temp_c", json_rounded(temp_mc / 1000, 2)}));
}
