#include "daemon/bench/recorder.h"

#include "tests/unit/bench/fixture.h"

TEST(a_row_has_the_mean_and_the_extremes_since_the_last)
{
    const struct bq_gauge gauge = fixture_gauge("bq2011");
    struct recorder recorder = {0};
    struct sample row;

    ck_assert(!recorder_take(&recorder, 0, &gauge, &row));
    recorder_start(&recorder, 500, 1000, 0);
    ck_assert(recorder_take(&recorder, 500, &gauge, &row) && row.state_size && !row.has_mean);
    recorder_count(&recorder, &(struct bq_inputs){.sr_uv = 100}, 750);
    ck_assert(!recorder_take(&recorder, 1250, &gauge, &row));
    recorder_count(&recorder, &(struct bq_inputs){.sr_uv = -100}, 250);
    ck_assert(recorder_take(&recorder, 1500, &gauge, &row) && !row.state_size);
    ck_assert(row.time_us == 1000 && row.sr_mean_uv == 50);
    ck_assert(row.sr_min_uv == -100 && row.sr_max_uv == 100);
}

TEST(a_change_and_the_end_each_get_a_row_off_the_grid)
{
    const struct bq_gauge gauge = fixture_gauge("bq2011");
    struct recorder recorder = {0};
    struct sample row;

    recorder_start(&recorder, 0, 1000, 0);
    recorder_take(&recorder, 0, &gauge, &row);
    recorder_mark_state(&recorder);
    ck_assert(recorder_take(&recorder, 300, &gauge, &row) && row.state_size);
    ck_assert_int_eq(recorder_due_us(&recorder, 300), 1000);
    recorder_count(&recorder, &(struct bq_inputs){0}, 100);
    recorder_end(&recorder, 400);
    ck_assert(recorder_take(&recorder, 400, &gauge, &row) && !recorder.on);
}
