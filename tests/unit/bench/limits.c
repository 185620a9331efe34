#include "tests/unit/bench/fixture.h"

#define LITHIUM_BENCH "gauge.chip = bq2050\n[limits]\ncell_max_v = 4.1\ncurrent_max_ma = 3000\n"

static struct limits limits_of_record(enum chemistry chemistry, double capacity_mah)
{
    struct pack pack = fixture_pack();

    pack.id = 1;
    pack.chemistry = chemistry;
    pack.capacity_mah = capacity_mah;
    return settings_limits(&settings, &pack);
}

TEST(no_pack_raises_a_limit_that_the_settings_give)
{
    fixture_start(LITHIUM_BENCH "cell_min_v = 3");
    ck_assert_double_eq(limits_of_record(CHEMISTRY_LI_ION, 9000).cell_max_v, 4.1);
    ck_assert_double_eq(limits_of_record(CHEMISTRY_LI_ION, 9000).cell_min_v, 3);
    ck_assert_double_eq(limits_of_record(CHEMISTRY_LI_ION, 9000).current_max_ma, 3000);
}

TEST(a_pack_that_needs_a_stricter_limit_gets_it)
{
    fixture_start(LITHIUM_BENCH);
    ck_assert_double_eq(limits_of_record(CHEMISTRY_NIMH, 500).cell_max_v, 1.8);
    ck_assert_double_eq(limits_of_record(CHEMISTRY_NIMH, 500).current_max_ma, 2000);
}

TEST(leave_to_wake_flat_nickel_packs_is_not_leave_for_lithium)
{
    fixture_start("limits.cell_detect_v = 0");
    ck_assert_double_eq(limits_of_record(CHEMISTRY_NIMH, 500).cell_detect_v, 0);
    ck_assert_double_eq(limits_of_record(CHEMISTRY_LI_ION, 500).cell_detect_v, 2);
}
