#include "daemon/bench/stimulus.h"

#include "tests/unit/bench/fixture.h"

static struct stimulus stimulus;
static struct model model;

static void start(const char *ini)
{
    const struct bq_gauge gauge = fixture_gauge("bq2011");
    struct command command = {COMMAND_SET_INPUTS, .inputs = {.action[INPUT_TEMP] = INPUT_HOLD,
                                                             .value[INPUT_TEMP] = 5000,
                                                             .mode = NOT_CHOSEN,
                                                             .lost = NOT_CHOSEN}};
    struct pack pack;

    fixture_start(ini);
    pack = fixture_pack();
    model_init(&model, &journal);
    model_fit(&model, &pack, &gauge);
    stimulus_init(&stimulus, &settings, &mailbox, &model);
    ck_assert_int_eq(stimulus.kind->set(&stimulus, &command), 0);
}

TEST(the_simulated_charger_drives_sr_below_zero_on_a_bq2011)
{
    start("");
    stimulus.kind->power(&stimulus, ROLE_CHARGER);
    ck_assert(model.mode == PACK_OUTPUTS && model_sample(&model).pins.sr_uv < 0);
    stimulus.kind->power(&stimulus, ROLE_NONE);
    ck_assert_int_eq(model_sample(&model).pins.sr_uv, 0);
    stimulus.kind->clear(&stimulus);
    ck_assert(!model.held[INPUT_TEMP]);
}

TEST(with_both_pins_held_any_time_passes_in_one_step)
{
    start("");
    model_set(&model, &(struct inputs_request){.action = {INPUT_HOLD, INPUT_HOLD},
                                               .value = {6500, 1200000},
                                               .mode = NOT_CHOSEN,
                                               .lost = NOT_CHOSEN});
    ck_assert(model_sample(&model).pins.sr_uv == 6500 && model_sample(&model).hold_us == NEVER);
}

TEST(a_real_pack_keeps_the_temperature_that_it_was_given)
{
    start("source.type = ads131m02");
    ck_assert(!stimulus.kind->sets_pins && !stimulus.kind->models_power);
    stimulus.kind->clear(&stimulus);
    ck_assert(model.held[INPUT_TEMP] && model.held_values[INPUT_TEMP] == 5000);
}
