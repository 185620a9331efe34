#include "lib/bare/characterize.h"

#include <string.h>

#include "gauge/state.h"
#include "lib/text/text.h"
#include "tests/unit/bare/breadboard.h"

#define ALL UINT32_MAX

static struct breadboard board;
static struct characterization result;

static void run(uint32_t wanted)
{
    probe_begin(&board.probe);
    characterize(&board.probe, wanted, &result);
}

/* Returns how many were found. With `excuses`, one may be left out for want of time. */
static int assert_found(const struct sim_chip_errors *errors, bool excuses)
{
    int found = 0;

    ck_assert(!board.probe.failed);
    ck_assert_uint_eq(result.tried, characterize_testable(board.probe.chip));
    ck_assert_double_le(board.time_s, 30 * 60);
    for (int id = 0; id < BQ_POINT_COUNT; id++) {
        const struct observation *seen = &result.of[id];

        if (!(result.tried >> id & 1) ||
            (excuses && seen->choice == NO_CHOICE &&
             (strstr(seen->seen, "Not tried") || strstr(seen->seen, "Time ran out") ||
              strstr(seen->seen, "self-discharge off"))))
            continue;
        ck_assert_msg(seen->choice == errors->choices.of[id], "%s %s: %d for %d. %s",
                      board.probe.chip->name, bq_point_at(id)->name, seen->choice,
                      errors->choices.of[id], seen->seen);
        ck_assert_int_eq(result.settled.choices.of[id], seen->choice);
        found++;
    }
    return found;
}

TEST_EACH(every_testable_choice_is_found, CHIPS *breadboard_seeds(10))
{
    struct sim_chip_errors errors;

    unit_seed(_i);
    errors = sim_chip_draw(bq_chip_at(_i % CHIPS), NULL, unit_random(), false);
    breadboard_init(&board, _i % CHIPS, "", &errors);
    run(ALL);
    ck_assert_int_ge(assert_found(&errors, false), 14);
    ck_assert(result.restored);
    ck_assert_int_eq(sim_chip_read(&board.chip, 0x05), 0x61);
    ck_assert_int_eq(sim_chip_read(&board.chip, 0x03), 0x33);
    ck_assert_int_eq(sim_chip_read(&board.chip, 0x04), 0xC7);
}

TEST_EACH(so_it_is_with_any_straps_as_far_as_time_allows, CHIPS *breadboard_seeds(10))
{
    struct sim_chip_errors errors;

    unit_seed(_i);
    errors = sim_chip_draw(bq_chip_at(_i % CHIPS), NULL, unit_random(), false);
    breadboard_init(&board, _i % CHIPS, NULL, &errors);
    run(ALL);
    ck_assert_int_ge(assert_found(&errors, true), 12);
}

TEST_EACH(each_experiment_stands_alone, CHIPS *BQ_POINT_COUNT)
{
    const int id = _i / CHIPS;
    struct sim_chip_errors errors;

    unit_seed(_i);
    errors = sim_chip_draw(bq_chip_at(_i % CHIPS), NULL, unit_random(), true);
    breadboard_init(&board, _i % CHIPS, "", &errors);
    run(UINT32_C(1) << id);
    ck_assert_uint_eq(result.settled.fixed, characterize_testable(board.probe.chip) & UINT32_C(1)
                                                                                          << id);
    if (result.tried)
        ck_assert_int_eq(result.of[id].choice, errors.choices.of[id]);
}

/* ---- Chips that follow none of the choices ---- */

static struct bq_state *state(void)
{
    return &board.chip.gauge.state;
}

static void pauses_for_10_s(struct breadboard *unused)
{
    (void)unused;
    if (state()->action_us == 2000001)
        state()->action_us = 10000000;
}

static void starts_fast_for_2_s(struct breadboard *unused)
{
    static bool stretched;

    (void)unused;
    if (state()->fast_us && !stretched)
        state()->fast_us = 2000000;
    stretched = state()->action_us;
}

static void clears_nacl_half_way(struct breadboard *unused)
{
    (void)unused;
    if (state()->action_count >= 128 && state()->action_count < 131)
        state()->nac &= 0xFF00;
}

static void keeps_brp(struct breadboard *unused)
{
    (void)unused;
    state()->flags1 |= FLGS1_BRP;
}

static void never_sets_vdq(struct breadboard *unused)
{
    (void)unused;
    state()->flags1 &= ~FLGS1_VDQ;
}

static void never_self_discharges(struct breadboard *unused)
{
    (void)unused;
    state()->self_fraction = 0;
}

static void halves_nac_at_edv(struct breadboard *unused)
{
    (void)unused;
    if (state()->flags1 & FLGS1_EDV && state()->nac > 1024)
        state()->nac /= 2;
}

static void stops_at_128(struct breadboard *unused)
{
    (void)unused;
    if (state()->nac < 128)
        state()->nac = 128;
}

static void refreshes_every_2_s(struct breadboard *unused)
{
    (void)unused;
    if (bqi_extra(state())->refresh_us < 1000000)
        bqi_extra(state())->refresh_us += 1000000;
}

static void resets_below_half_a_volt(struct breadboard *unused)
{
    (void)unused;
    state()->removed |= board.pins.sb_uv < 500000;
}

static int shows_half_pfc(struct breadboard *unused, uint8_t address, int value)
{
    (void)unused;
    return address == 0x05 && value == 0x86 ? 0x43 : value;
}

static int shows_another_dmf(struct breadboard *unused, uint8_t address, int value)
{
    static int reads;

    (void)unused;
    return address == 0x0A ? value + reads++ : value;
}

static int sets_one_unused_bit(struct breadboard *unused, uint8_t address, int value)
{
    (void)unused;
    return address == 0x06 ? value | 0x04 : value;
}

static int echoes_the_address(struct breadboard *unused, uint8_t address, int value)
{
    (void)unused;
    return address > 0x20 ? address : value;
}

static int ignores_the_address(struct breadboard *unused, uint8_t address, int value)
{
    (void)unused;
    return address > 0x20 ? PROBE_SILENT : value;
}

static int coarsens_cac_and_gg(struct breadboard *unused, uint8_t address, int value)
{
    (void)unused;
    return address == 0x0E ? value & 0xF0 : address == 0x02 ? value ^ 0x02 : value;
}

static void halves_sb(struct breadboard *unused)
{
    (void)unused;
    state()->sb_uv /= 2;
}

static const struct stranger {
    enum bq_point_id id;
    int chip;
    void (*after_time)(struct breadboard *board);
    int (*on_read)(struct breadboard *board, uint8_t address, int value);
    struct bq_choices choices;
} strangers[] = {
    {BQ_POINT_CHARGE_PAUSE, BQ2011, .after_time = pauses_for_10_s},
    {BQ_POINT_FAST_START, BQ2011, .after_time = starts_fast_for_2_s},
    {BQ_POINT_NACL_CLEARS, BQ2050, .after_time = clears_nacl_half_way,
     .choices.of[BQ_POINT_NACL_CLEARS] = NACL_CLEARS_NEVER},
    {BQ_POINT_FULL_NEEDS, BQ2011, .after_time = keeps_brp},
    {BQ_POINT_SELF_AT_FULL, BQ2011, .after_time = never_self_discharges},
    {BQ_POINT_VDQ_SETS, BQ2011, .after_time = never_sets_vdq},
    {BQ_POINT_AFTER_EDV, BQ2011, .after_time = halves_nac_at_edv},
    {BQ_POINT_BRP_CLEARS, BQ2010, .after_time = keeps_brp},
    {BQ_POINT_NAC_STOPS, BQ2011, .after_time = stops_at_128},
    {BQ_POINT_FLAG_REFRESH, BQ2011, .after_time = refreshes_every_2_s,
     .choices.of[BQ_POINT_FLAG_REFRESH] = REFRESH_3S},
    {BQ_POINT_NACH_WRITE, BQ2011, .after_time = never_sets_vdq},
    {BQ_POINT_RST_NEEDS, BQ2011, .on_read = shows_half_pfc},
    {BQ_POINT_RST_EXTRAS, BQ2010, .on_read = shows_another_dmf},
    {BQ_POINT_REMOVAL, BQ2011, .after_time = resets_below_half_a_volt},
    {BQ_POINT_UNUSED_BITS, BQ2011, .on_read = sets_one_unused_bit},
    {BQ_POINT_UNKNOWN_ADDRESSES, BQ2011, .on_read = echoes_the_address},
    {BQ_POINT_UNKNOWN_ADDRESSES, BQ2011, .on_read = ignores_the_address},
    {BQ_POINT_CAC_ROUNDS, BQ2050, .on_read = coarsens_cac_and_gg},
    {BQ_POINT_GG_FROM, BQ2050, .on_read = coarsens_cac_and_gg},
    {BQ_POINT_SAE_VOLTAGE, BQ2050, .after_time = halves_sb},
};

TEST_EACH(a_behaviour_that_is_none_of_the_choices_gives_none, COUNT_OF(strangers))
{
    const struct stranger *stranger = &strangers[_i];

    unit_seed(_i);
    breadboard_init(&board, stranger->chip, "",
                    &(struct sim_chip_errors){.choices = stranger->choices});
    board.after_time = stranger->after_time;
    board.on_read = stranger->on_read;
    run(UINT32_C(1) << stranger->id);
    ck_assert_uint_eq(result.tried, UINT32_C(1) << stranger->id);
    ck_assert_msg(result.of[stranger->id].choice == NO_CHOICE, "%s", result.of[stranger->id].seen);
    ck_assert_uint_eq(result.settled.fixed, 0);
}

TEST_EACH(a_stimulus_that_fails_leaves_no_guess_and_the_chip_put_back, 12)
{
    struct sim_chip_errors errors;

    unit_seed(_i);
    errors = sim_chip_draw(bq_chip_at(_i % CHIPS), NULL, unit_random(), false);
    breadboard_init(&board, _i % CHIPS, "", &errors);
    board.ops_left = (int)unit_between(1, 80);
    run(ALL);
    ck_assert(board.probe.failed && result.restored);
    ck_assert_uint_ne(result.tried, characterize_testable(board.probe.chip));
    for (int id = 0; id < BQ_POINT_COUNT; id++)
        ck_assert(!(result.tried >> id & 1) || result.of[id].choice == errors.choices.of[id]);
}

TEST_EACH(an_experiment_with_a_gap_in_it_is_done_again_or_gives_none, 2)
{
    unit_seed(_i);
    breadboard_init(&board, BQ2011, "", &(struct sim_chip_errors){0});
    board.gap_every_s = _i ? 5 : 30;
    board.most_gap_s = _i ? 1000 : 1;
    run(UINT32_C(1) << BQ_POINT_NACL_CLEARS);
    ck_assert_double_gt(board.gap_s, 0);
    ck_assert_int_eq(result.of[BQ_POINT_NACL_CLEARS].choice, _i ? NO_CHOICE : 0);
}

TEST_EACH(a_chip_that_resets_under_load_is_given_no_wrong_choice, 2 * CHIPS)
{
    struct sim_chip_errors errors;

    unit_seed(_i);
    errors = sim_chip_draw(bq_chip_at(_i % CHIPS), NULL, unit_random(), false);
    errors.fault = SIM_FAULT_RESETS_UNDER_LOAD;
    errors.choices.of[BQ_POINT_NAC_STOPS] = NAC_STOPS_AT_NACH_ZERO;
    breadboard_init(&board, _i % CHIPS, "", &errors);
    run(ALL);
    ck_assert_int_eq(result.of[BQ_POINT_NAC_STOPS].choice, NO_CHOICE);
    for (int id = 0; id < BQ_POINT_COUNT; id++)
        ck_assert_msg(!(result.settled.fixed >> id & 1) ||
                          result.of[id].choice == errors.choices.of[id],
                      "%s: %s", bq_point_at(id)->name, result.of[id].seen);
}
