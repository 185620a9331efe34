/* A stored run's deepest discharge, as the pack's voltage against the charge drawn. */
#include "daemon/storage/internal.h"

#define MAX_POINTS 600
#define REST_UV 50.0        /* at SR; less than this is the ADC's noise */
#define RECHARGE_SHARE 0.05 /* putting back this much of what was drawn ends a discharge */
#define US_PER_HOUR 3.6e9

struct discharge {
    double drawn_mah, deepest_mah;
    size_t count, seen, stride; /* every stride-th point is kept, and always the last */
    struct point {
        double mah, pack_v;
    } points[MAX_POINTS];
};

static void add_point(struct discharge *discharge, double pack_v)
{
    if (discharge->count == MAX_POINTS) {
        for (size_t i = 0; i < MAX_POINTS / 2; i++)
            discharge->points[i] = discharge->points[2 * i];
        discharge->count = MAX_POINTS / 2;
        discharge->stride *= 2;
    }
    if (discharge->seen++ % discharge->stride == 0)
        discharge->count++;
    discharge->points[discharge->count - 1] = (struct point){discharge->drawn_mah, pack_v};
}

static void begin_again(struct discharge *present, struct discharge *deepest)
{
    if (present->deepest_mah > deepest->deepest_mah)
        *deepest = *present;
    present->drawn_mah = present->deepest_mah = 0;
    present->count = present->seen = 0;
    present->stride = 1;
}

/* Charge that was not measured cannot be drawn, so a gap also ends a discharge. */
static void add_sample(const struct run_setup *setup, const struct sample *before,
                       const struct sample *sample, struct discharge *present,
                       struct discharge *deepest)
{
    const double ma_per_uv = setup->units.ma_per_sr_uv, sign = ma_per_uv < 0 ? 1 : -1;
    const double hours = (double)(sample->time_us - before->time_us) / US_PER_HOUR;

    if (!sample->inputs_ok || sample->seq != before->seq + 1) {
        begin_again(present, deepest);
        return;
    }
    if (sample->has_mean && (present->count > 0 || sample->sr_mean_uv * sign > REST_UV))
        present->drawn_mah -= sample->sr_mean_uv * ma_per_uv * hours;
    if (present->drawn_mah > present->deepest_mah)
        present->deepest_mah = present->drawn_mah;
    if (present->drawn_mah < present->deepest_mah * (1 - RECHARGE_SHARE))
        begin_again(present, deepest);
    if (sample->inputs.sr_uv * sign > REST_UV)
        add_point(present,
                  sample->inputs.sb_uv * setup->units.cell_v_per_sb_uv * setup->pack.cells);
}

static json_t *discharge_view(const struct discharge *discharge)
{
    json_t *mah = json_array(), *pack_v = json_array();

    for (size_t i = 0; i < discharge->count; i++) {
        json_array_append_new(mah, json_real(discharge->points[i].mah));
        json_array_append_new(pack_v, json_real(discharge->points[i].pack_v));
    }
    return json_pack("{s:o, s:o}", "mah", mah, "pack_v", pack_v);
}

static json_t *find(sqlite3 *db, int64_t id, struct chart_range range,
                    const struct run_setup *setup, struct error *error)
{
    sqlite3_stmt *select =
        sql_prepare(db, "SELECT " SAMPLE_COLUMNS " FROM samples" IN_RANGE " ORDER BY time_us, seq",
                    SQL_VALUES(id, range.from_us, range.to_us), error);
    struct discharge present = {.stride = 1}, deepest = {0};
    struct sample before = {.seq = -1}, sample;

    while (select && sqlite3_step(select) == SQLITE_ROW) {
        rows_read_sample(select, &sample);
        add_sample(setup, &before, &sample, &present, &deepest);
        before = sample;
    }
    begin_again(&present, &deepest);
    return sql_finish(select, error) < 0 ? NULL : discharge_view(&deepest);
}

json_t *store_get_discharge(struct store *store, int64_t id, struct chart_range range,
                            struct error *error)
{
    return runs_draw(store, id, range, find, error);
}
