#include "daemon/bench/saved.h"

#include <math.h>

#include "tests/unit/bench/fixture.h"

#define DAYS_3 259200

static const struct date before = {"boot 1", 100, 1e9, true};

static const struct {
    struct date after;
    double gap_s;
} restarts[] = {
    {{"boot 1", 102, 1e9 + DAYS_3, true}, 2}, /* NTP answered in between */
    {{"boot 1", 102, 1e9 - DAYS_3, true}, 2}, /* or set the clock back */
    {{"boot 2", 30, 1e9 + DAYS_3, true}, DAYS_3},
    {{"boot 2", 30, 1e9 + 30, false}, NAN}, /* a Pi goes on from the last time that it saved */
    {{"boot 2", 30, 1e9 + 5, true}, NAN},
    {{"", 30, 1e9 + 5, true}, 5},
    {{"", 30, 1e9 - 5, true}, NAN},
};

TEST_EACH(a_gap_is_right_or_unknown, COUNT_OF(restarts))
{
    const double gap_s = date_seconds_between(&before, &restarts[_i].after);

    ck_assert(isnan(restarts[_i].gap_s) ? isnan(gap_s) : gap_s == restarts[_i].gap_s);
}

TEST(a_date_follows_the_clocks_correction_once)
{
    struct date date = date_now();
    const double right_s = date.unix_s;

    date.unix_s -= DAYS_3;
    ck_assert_double_eq_tol(date_follow_clock(&date), DAYS_3, 60);
    ck_assert_double_eq_tol(date.unix_s, right_s, 60);
}

TEST(the_time_away_counts_against_a_lease)
{
    struct lease lease = {0}, back;
    json_t *saved;

    lease_take(&lease, "job 7", 600, 0, &error);
    saved = saved_lease_encode(&lease, &before, 100 * NS_PER_S);
    saved_lease_decode(&back, saved, &restarts[0].after, 0);
    ck_assert(back.until_ns == 498 * NS_PER_S && lease_admit(&back, lease.id, 0, &error) == 0);
    ck_assert_int_eq(lease_admit(&back, "", 0, &error), -1);
    ASSERT_HAS(error.text, "job 7");
    saved_lease_decode(&back, saved, &restarts[2].after, 0);
    ck_assert(!lease_is_held(&back, 0));
    json_decref(saved);
}

TEST(a_packs_record_is_kept_and_damage_is_told_from_a_later_release)
{
    struct saved_gauges saved = {.date = before}, back;
    json_t *value;

    fixture_start("pack.cells = 10\npack.chemistry = nimh");
    saved.emu = saved.sim_chip = fixture_gauge("bq2010");
    saved.pack = fixture_pack();
    saved.pack.id = 17;
    written_add(&saved.written, BQ_LMD, 0x6C);
    value = saved_gauges_encode(&saved);
    ck_assert_int_eq(saved_gauges_decode(&back, value), SAVED_OK);
    ck_assert(back.together && back.emu.chip == saved.emu.chip && back.pack.chip == settings.chip);
    ck_assert(back.pack.id == 17 && back.pack.wiring.cells == 10);
    ck_assert(back.pack.chemistry == CHEMISTRY_NIMH && isnan(back.pack.capacity_mah));
    ck_assert(written_has(&back.written, BQ_LMD, 0x6C) &&
              !written_has(&back.written, BQ_LMD, 0x6D));
    json_object_del(value, "written");
    ck_assert_int_eq(saved_gauges_decode(&back, value), SAVED_OK);
    json_object_set_new(value, "emu", json_string("00"));
    ck_assert_int_eq(saved_gauges_decode(&back, value), SAVED_DAMAGED);
    json_object_set_new(value, "format", json_integer(1000));
    ck_assert_int_eq(saved_gauges_decode(&back, value), SAVED_BY_LATER_RELEASE);
    json_decref(value);
}
