/*
 * Random requests and scenarios on a whole bench that measures. What may be on is worked out here,
 * from the pack's true voltage and the manual's limits, and held against the lines' levels.
 */
#include <ftw.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/bench/requests.h"
#include "daemon/scenarios/runner.h"
#include "tests/unit/bench/fake_hardware.h"
#include "tests/unit/bench/fixture.h"

#define PACK_SCALE 10
#define CEILING_MA 6000
#define ROUNDS 1000
#define CHARGER_LINE 24
#define LOAD_LINE 25

static const struct real_pack {
    const char *chip;
    int cells;
    enum chemistry chemistry;
    double sense_mohm, capacity_mah;
    double detect_v, min_v, max_v, max_ma;
} packs[] = {
    {"bq2050", 2, CHEMISTRY_LI_ION, 50, 1000, 2.0, 2.7, 4.2, 4000},
    {"bq2011", 6, CHEMISTRY_NICD, 5, 1200, 0.2, 0.8, 1.8, 4800},
    {"bq2010", 10, CHEMISTRY_NIMH, 20, 4000, 0.2, 0.8, 1.8, CEILING_MA},
    {"bq2011j", 4, CHEMISTRY_NIMH, 10, 500, 0.2, 0.8, 1.8, 2000},
};

static struct {
    char folder[64];
    struct store *store;
    struct bench *bench;
    struct runner *runner;
    const struct real_pack *pack;
    struct real_pack own;
    struct adc_sample pins;
    int64_t run;
} rig;

static void start(void)
{
    ck_assert_msg((rig.store = store_open(rig.folder, 16, &error)) &&
                      (rig.bench = bench_start(&settings, rig.store, &error)) &&
                      (rig.runner = runner_new(rig.bench, rig.store, &settings, &error)),
                  "%s", error.text);
}

static void stop(void)
{
    bench_stop(rig.bench);
    runner_free(rig.runner);
    bench_free(rig.bench);
    store_close(rig.store);
}

static int execute(struct command command)
{
    return bench_execute(rig.bench, &command, &error);
}

static bool one_in(int count)
{
    return unit_between(1, count) == 1;
}

static const struct real_pack *any_pack(void)
{
    return &packs[unit_between(0, COUNT_OF(packs) - 1)];
}

/* Mostly within the limits, so that outputs do get on, and else near one or far out. */
static void move_pack(void)
{
    const struct real_pack *pack = rig.pack;
    const double bad_v[] = {0, pack->detect_v * 0.98, pack->min_v * 0.98, pack->max_v * 1.02,
                            pack->max_v * 1.9};
    const double cell_v =
        one_in(3) ? bad_v[unit_between(0, COUNT_OF(bad_v) - 1)] : pack->max_v * 0.9;
    const double current_ma = pack->max_ma * (one_in(10) ? 1.02 : 0.9) * (one_in(2) ? 1 : -1);

    rig.pins = (struct adc_sample){.state = one_in(20) ? ADC_CLIPPED : ADC_OK,
                                   .sr_uv = current_ma * pack->sense_mohm,
                                   .sb_uv = cell_v * pack->cells / PACK_SCALE * 1e6};
    fake_adc_hold(rig.pins);
}

static void change_pack(const struct real_pack *pack, bool from_settings)
{
    if (execute(
            (struct command){COMMAND_SET_PACK, .pack = {.id = from_settings ? 0 : pack - packs + 1,
                                                        .chip = setup_find_chip(pack->chip, &error),
                                                        .wiring = {pack->sense_mohm, pack->cells},
                                                        .chemistry = pack->chemistry,
                                                        .capacity_mah = pack->capacity_mah}}) == 0)
        rig.pack = pack;
}

static void start_scenario(void)
{
    json_t *body =
        json_pack("{s:{s:s}, s:[{s:{s:b}}, {s:i}]}", "gauge", "chip", any_pack()->chip, "steps",
                  "outputs", one_in(2) ? "charger" : "load", true, "wait_s", 60);
    const int64_t run = runner_start(rig.runner, body, "", &error);

    rig.run = run > 0 ? run : rig.run;
    json_decref(body);
}

static void act(const struct real_pack *own)
{
    const int64_t choice = unit_between(0, 99);

    if (choice < 40) {
        move_pack();
    } else if (choice < 60) {
        execute((struct command){COMMAND_SWITCH, .output = {one_in(2), false}});
    } else if (choice < 72) {
        execute((struct command){COMMAND_POWER_ON,
                                 .gauge.chip = setup_find_chip(any_pack()->chip, &error)});
    } else if (choice < 77) {
        change_pack(choice == 72 ? own : any_pack(), choice == 72);
    } else if (choice < 79) {
        start_scenario();
    } else if (choice < 99) {
        runner_stop(rig.runner, rig.run, "", &error);
    } else {
        stop();
        start();
    }
}

/* Returns whether either is on. */
static bool check_lines(void)
{
    const struct real_pack *pack = rig.pack;
    const double cell_v = rig.pins.sb_uv / 1e6 * PACK_SCALE / pack->cells;
    const bool allowed = rig.pins.state == ADC_OK && cell_v >= pack->detect_v &&
                         cell_v <= pack->max_v &&
                         fabs(rig.pins.sr_uv) / pack->sense_mohm <= pack->max_ma;
    bool charger, load;

    /* Each command is a turn of the bench, and a turn takes a sample. */
    execute((struct command){.type = COMMAND_RENEW_LEASE});
    execute((struct command){.type = COMMAND_RENEW_LEASE});
    charger = fake_lines[CHARGER_LINE].level;
    load = fake_lines[LOAD_LINE].level;
    ck_assert_msg(!charger || allowed, "the charger is on at %.3f V a cell of a %s pack", cell_v,
                  pack->chip);
    ck_assert_msg(!load || (allowed && cell_v >= pack->min_v),
                  "the load is on at %.3f V a cell of a %s pack", cell_v, pack->chip);
    ck_assert(!(charger && load));
    return charger || load;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

TEST_EACH(no_output_is_ever_on_outside_the_packs_limits, 3)
{
    const struct real_pack *own = &packs[_i];
    int times_on = 0;
    char ini[512];

    unit_seed(_i);
    snprintf(ini, sizeof(ini),
             "source.type = iio\nsource.device = /nonexistent\nsource.pack_scale = %d\n"
             "outputs.charger = %d\noutputs.load = %d\nlimits.current_max_ma = %d\n"
             "gauge.chip = %s\npack.cells = %d\npack.sense_mohm = %g\n",
             PACK_SCALE, CHARGER_LINE, LOAD_LINE, CEILING_MA, own->chip, own->cells,
             own->sense_mohm);
    fixture_start(ini);
    text_copy(rig.folder, sizeof(rig.folder), "/tmp/bqbench-test-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(rig.folder));
    /* The settings' own pack has the current limit as it is written. */
    rig.own = *own;
    rig.own.max_ma = CEILING_MA;
    rig.pack = &rig.own;
    move_pack();
    start();
    for (int round = 0; round < ROUNDS; round++) {
        act(&rig.own);
        check_lines();
        execute((struct command){COMMAND_SWITCH, .output = {one_in(2), true}});
        times_on += check_lines();
    }
    stop();
    nftw(rig.folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    ck_assert(!fake_lines[CHARGER_LINE].level && !fake_lines[LOAD_LINE].level);
    ck_assert_int_gt(times_on, ROUNDS / 10);
}
