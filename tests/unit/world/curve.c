#include "daemon/scenarios/jobs/curve.h"

#include <math.h>

#include "hal/clock.h"
#include "hal/sim/pack.h"
#include "tests/unit/unit.h"

TEST(energy_is_the_area_under_the_curve)
{
    struct curve curve = {0};

    for (int mah = 0; mah <= 2000; mah++)
        curve_add(&curve, mah, 1.4 - 0.4 * mah / 2000);
    ck_assert_double_eq_tol(curve.cell_wh, 2.4, 1e-9);
    ck_assert(isnan(curve_dropout_mah(&curve, 20)));
}

TEST_EACH(a_cell_that_gives_out_shows_and_sound_ones_do_not, 24)
{
    struct sim_pack_spec spec = sim_pack_usual(_i % 2, 1000);
    struct curve curve = {0};
    struct sim_pack pack;

    unit_seed(_i);
    spec.cells = (int)unit_between(5, 20);
    spec.weak_cell_pct = _i < 12 ? 0 : (double)unit_between(40, 80);
    sim_pack_build(&pack, &spec, 1);
    for (int second = 0; sim_pack_sample(&pack).cell_v > 0.9; second += 4) {
        curve_add(&curve, second / 3.6, sim_pack_sample(&pack).cell_v);
        sim_pack_advance(&pack, 4 * US_PER_S);
    }
    if (spec.weak_cell_pct == 0)
        ck_assert(isnan(curve_dropout_mah(&curve, spec.cells)));
    else
        ck_assert_double_eq_tol(curve_dropout_mah(&curve, spec.cells), 10 * spec.weak_cell_pct, 50);
}
