#include <math.h>
#include <string.h>

#include "lib/identify/json.h"
#include "lib/setup/setup.h"
#include "tests/unit/identify/specimen.h"
#include "tests/unit/unit.h"

#define CHIP_COUNT 4

/* Calls `try` on a fresh chip of each valid strapping but DISP's, and returns their number. */
static int for_all_straps(int index, void (*try)(struct specimen *specimen))
{
    const struct bq_chip *chip = bq_chip_at((size_t)index);
    int count = 0;

    unit_seed(index);
    for (unsigned code = 0; code < (1U << 2 * chip->pin_count) / 4; code++) {
        char text[SETUP_STRAPS_TEXT_SIZE];
        struct bq_straps straps = {0};
        struct bq_config config;
        struct specimen specimen;

        for (size_t pin = 0; pin < chip->pin_count; pin++)
            straps.level[pin] = code >> 2 * pin & 3;
        if (!bq_chip_configure(chip, &straps, &config))
            continue;
        setup_format_straps(chip, &straps, text);
        specimen = specimen_new(chip->name, text);
        specimen.filler = (enum filler)unit_between(0, FILLER_COUNT - 1);
        try(&specimen);
        count++;
    }
    return count;
}

static bool is_it(const struct candidate *candidate, const struct bq_gauge *gauge)
{
    for (size_t pin = 0; pin < gauge->chip->pin_count; pin++)
        if (candidate->known_pins & 1U << pin &&
            candidate->straps.level[pin] != gauge->straps.level[pin])
            return false;
    return candidate->chip == gauge->chip && candidate->config.pfc == gauge->config.pfc &&
           candidate->config.absolute == gauge->config.absolute;
}

static const struct candidate *find(const struct identity *identity, const struct bq_gauge *gauge)
{
    for (size_t i = 0; i < identity->count; i++)
        if (is_it(&identity->candidates[i], gauge))
            return &identity->candidates[i];
    ck_abort_msg("a %s is not among the candidates", gauge->chip->name);
    return NULL;
}

static void assert_likely(const struct identity *identity, const struct bq_gauge *gauge)
{
    const struct candidate *own = find(identity, gauge);

    ck_assert_msg(own->likelihood == LIKELY, "%s: %s; before it, %s: %s", gauge->chip->name,
                  own->clues.text, identity->candidates[0].chip->name,
                  identity->candidates[0].clues.text);
}

static void assert_one_chip_and_scale(const struct identity *identity, const struct bq_gauge *gauge)
{
    assert_likely(identity, gauge);
    for (size_t i = 0; i < identify_best_count(identity); i++) {
        ck_assert_str_eq(identity->candidates[i].chip->name, gauge->chip->name);
        ck_assert_int_eq(identity->candidates[i].config.counts_per_mvh,
                         gauge->config.counts_per_mvh);
    }
}

static void try_fresh(struct specimen *specimen)
{
    for (specimen->filler = 0; specimen->filler < FILLER_COUNT; specimen->filler++) {
        const struct evidence seen = specimen_read(specimen);
        const struct identity *identity = rank(&seen);

        assert_one_chip_and_scale(identity, &specimen->gauge);
        /* A bq2011J has each full count in both display modes, which only learning sets apart. */
        ck_assert_uint_eq(identify_best_count(identity),
                          strcmp(specimen->gauge.chip->name, "bq2011j") ? 1 : 2);
    }
}

TEST_EACH(after_a_reset_the_registers_alone_give_chip_and_straps, CHIP_COUNT)
{
    /* The data sheets' tables, with H and Z counted apart. */
    static const int strappings[CHIP_COUNT] = {3 * 2 * 3, 3 * (8 + 3 * 4) * 3, 9 * 6 * 9,
                                               9 * 6 * 9};

    ck_assert_ptr_null(bq_chip_at(CHIP_COUNT));
    ck_assert_int_eq(for_all_straps(_i, try_fresh), strappings[_i]);
}

static void give_it_errors(struct specimen *specimen)
{
    specimen->gauge.trim.gain_ppm = (int32_t)unit_between(-40000, 40000);
    specimen->gauge.trim.offset_uv = (int32_t)unit_between(-150, 150);
    specimen->inputs.temp_mc = (int32_t)unit_between(-30000, 60000);
}

/* A life takes a while to live. Of the 486 ways to strap a chip that reports them, some will do. */
static bool is_passed_over(const struct specimen *specimen)
{
    return bq_chip_register(specimen->gauge.chip, BQ_PPD) && unit_between(0, 7) > 0;
}

static void try_any_state(struct specimen *specimen)
{
    if (is_passed_over(specimen))
        return;
    if (unit_between(0, 2))
        specimen_teach(specimen, (int)unit_between(10, 250));
    for (int round = 0; round < 8; round++) {
        struct evidence seen;

        give_it_errors(specimen);
        specimen->inputs.sb_uv = (int32_t)unit_between(700000, 2300000);
        specimen_hold(specimen, (double)unit_between(-100, 280) / (double)unit_between(1, 100),
                      (double)unit_between(2, 5000));
        seen = specimen_read(specimen);
        seen.flags_sr_uv = round % 2 ? (double)specimen->inputs.sr_uv : NAN;
        assert_likely(rank(&seen), &specimen->gauge);
    }
}

TEST_EACH(in_any_state_of_its_life_the_true_chip_is_among_the_likely, CHIP_COUNT)
{
    for_all_straps(_i, try_any_state);
}

static void try_with_current(struct specimen *specimen)
{
    const double sr_mv = (double)unit_between(5, 40) * (unit_between(0, 1) ? 1 : -1);
    struct evidence seen;

    if (is_passed_over(specimen))
        return;
    specimen_teach(specimen, 120);
    specimen_write(specimen, BQ_NACH, 60);
    give_it_errors(specimen);
    seen = specimen_watch(specimen, sr_mv, 10);
    assert_one_chip_and_scale(rank(&seen), &specimen->gauge);
    /* With no ADC, a meter and a known resistor do as well. */
    seen.mean_sr_uv = seen.flags_sr_uv = NAN;
    seen.sense_mohm = 20;
    seen.meter_ma = fabs(sr_mv) * 50;
    assert_one_chip_and_scale(rank(&seen), &specimen->gauge);
}

TEST_EACH(a_current_gives_chip_and_scale_even_after_learning, CHIP_COUNT)
{
    for_all_straps(_i, try_with_current);
}

static bool says(const struct evidence *seen, const char *words)
{
    json_t *view = identify_to_json(seen, rank(seen));
    char *text = json_dumps(view, 0);
    const bool found = strstr(text, words);

    free(text);
    json_decref(view);
    return found;
}

TEST(without_a_current_a_learned_bq2011_is_not_told_from_a_bq2011j)
{
    struct specimen specimen = specimen_new("bq2011", "");
    struct evidence seen;

    specimen_teach(&specimen, 100);
    seen = specimen_read(&specimen);
    ck_assert(says(&seen, "may be a bq2011 or a bq2011j;"));
    ck_assert(says(&seen, "draw a steady current"));
}

TEST(the_charge_shown_tells_the_display_mode)
{
    struct specimen specimen = specimen_new("bq2011", "PFC=H MODE=LED");
    struct evidence seen;

    specimen_teach(&specimen, 100);
    specimen_write(&specimen, BQ_NACH, 90);
    seen = specimen_watch(&specimen, 6.5, 10);
    ck_assert_uint_eq(identify_best_count(rank(&seen)), 1);
    assert_likely(rank(&seen), &specimen.gauge);
}

TEST_EACH(written_registers_leave_the_chip_first, CHIP_COUNT)
{
    struct specimen specimen = specimen_new(bq_chip_at((size_t)_i)->name, "");
    const enum bq_register_id own = bq_chip_register(specimen.gauge.chip, BQ_DMF) ? BQ_DMF : BQ_VTS;

    for (int value = 1; value < UINT8_MAX; value++) {
        struct evidence seen;

        specimen_write(&specimen, bq_chip_register(specimen.gauge.chip, own) ? own : BQ_LMD, value);
        specimen_write(&specimen, BQ_BATID, value);
        specimen.filler = (enum filler)(value % FILLER_COUNT);
        seen = specimen_read(&specimen);
        if (bq_chip_register(specimen.gauge.chip, own))
            assert_one_chip_and_scale(rank(&seen), &specimen.gauge);
        else
            ck_assert_int_ne(find(rank(&seen), &specimen.gauge)->likelihood, UNLIKELY);
    }
}

TEST_EACH(swapped_sense_leads_are_named_and_do_not_change_the_chip, CHIP_COUNT)
{
    struct specimen specimen = specimen_new(bq_chip_at((size_t)_i)->name, "");
    struct evidence seen = specimen_watch(&specimen, -10, 10);
    const struct candidate *best;

    seen.mean_sr_uv = seen.flags_sr_uv = -seen.mean_sr_uv;
    best = rank(&seen)->candidates;
    ck_assert_ptr_eq(best->chip, specimen.gauge.chip);
    ck_assert_int_eq(best->likelihood, POSSIBLE);
    ck_assert_ptr_eq(strstr(best->clues.text, "Unless the sense leads are swapped"),
                     best->clues.text);
    ck_assert_ptr_nonnull(strstr(best->clues.text, "this chip does not. "));
}

static void set(struct evidence *seen, uint8_t address, uint8_t value)
{
    for (size_t i = 0; i < seen->read_count; i++)
        if (seen->reads[i].address == address)
            seen->reads[i].value = value;
}

TEST(a_bq2010_is_never_claimed_without_its_sisters)
{
    const struct specimen specimen = specimen_new("bq2010", "PROG6=L");
    struct evidence seen = specimen_read(&specimen);

    ck_assert(says(&seen, "cannot tell a bq2012 or a bq2014"));
    ck_assert(!says(&seen, "hints at a bq2012") && !says(&seen, "against a bq2014"));
    set(&seen, 0x01, 0x54);
    set(&seen, 0x07, 0x00);
    ck_assert(says(&seen, "hints at a bq2012") && says(&seen, "against a bq2014"));
    /* A bq2014 has a voltage and a threshold too, most likely at the bq2050's addresses. */
    set(&seen, 0x0B, 0x85);
    set(&seen, 0x0C, 0x70);
    ck_assert_str_eq(rank(&seen)->candidates[0].chip->name, "bq2010");
}

TEST(one_value_at_every_address_is_no_chip)
{
    const struct specimen specimen = specimen_new("bq2011", "");
    struct evidence seen = specimen_read(&specimen);

    for (int value = 0; value <= UINT8_MAX; value++) {
        for (size_t i = 0; i < seen.read_count; i++)
            seen.reads[i].value = (uint8_t)value;
        ck_assert_uint_eq(rank(&seen)->count, 0);
    }
    ck_assert(says(&seen, "No chip that bqbench knows"));
}

static struct dq_frame heard(double time_s, uint8_t address, uint8_t value)
{
    return (struct dq_frame){.start_ns = (int64_t)(time_s * 1e9),
                             .operation = DQ_READ,
                             .link = DQ_LINK_OK,
                             .address = address,
                             .value = value};
}

TEST(a_listener_goes_by_the_last_few_seconds_of_good_reads)
{
    struct dq_frame frames[] = {heard(1, 0x05, 0x10), heard(8, 0x03, 0x20),  heard(9, 0x0A, 0x96),
                                heard(9.5, 0x70, 1),  heard(10, 0x03, 0x21), heard(11, 0x01, 0),
                                heard(30, 0x03, 0)};
    struct evidence seen = evidence_empty();

    frames[5].flaw = DQ_FLAW_OUTSIDE;
    frames[6].link = DQ_LINK_NO_REPLY;
    evidence_overhear(&seen, frames, 7);
    ck_assert_uint_eq(seen.read_count + seen.silent_count, 2);
    ck_assert_int_eq(evidence_at(&seen, 0x03), 0x21);
    ck_assert_str_eq(rank(&seen)->candidates[0].chip->name, "bq2010");
    /* The four sheets have readable registers at 01h to 10h, and at 17h. */
    ck_assert(says(&seen, "Only 2 of the 17"));

    /* NACH alone fits every chip, and the answer must say so. */
    seen = evidence_empty();
    frames[3].operation = DQ_WRITE;
    evidence_overhear(&seen, frames, 7);
    ck_assert(says(&seen, "may be a bq2011 or a bq2011j or a bq2010 or a bq2050"));
}

static double any_number(void)
{
    return unit_between(0, 3)
               ? (double)unit_between(-3000000, 3000000) / (double)unit_between(1, 100000)
               : NAN;
}

TEST(any_bytes_give_a_ranking_in_order_with_reasons)
{
    const struct specimen specimen = specimen_new("bq2050", "");

    unit_seed(9);
    for (int round = 0; round < 300; round++) {
        struct evidence seen = specimen_read(&specimen);
        const struct identity *identity;

        for (size_t i = 0; i < seen.read_count; i++)
            seen.reads[i].value = (uint8_t)(unit_random() & (uint64_t)unit_between(0, UINT8_MAX));
        seen.read_count -=
            (size_t)unit_between(0, 1) * (size_t)unit_between(0, (int64_t)seen.read_count);
        seen.flags_sr_uv = any_number() * 100;
        seen.mean_sr_uv = any_number() * 100;
        seen.counts_per_s = any_number();
        seen.rate_doubt = fabs(any_number()) / 100;
        seen.meter_ma = fabs(any_number());
        ck_assert(says(&seen, "\"candidates\""));
        identity = rank(&seen);
        for (size_t i = 0; i < identity->count; i++) {
            ck_assert(identity->candidates[i].clues.text[0]);
            ck_assert(i == 0 ||
                      identity->candidates[i].likelihood >= identity->candidates[i - 1].likelihood);
        }
    }
}
