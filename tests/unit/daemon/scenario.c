#include "daemon/scenarios/scenario.h"

#include <string.h>

#include "daemon/json/document.h"
#include "tests/unit/unit.h"

static const char sound[] =
    "{\"gauge\": {\"straps\": {\"SEG5\": \"L\"}}, \"steps\": [{\"set\": {\"sr_mv\": 6.5}},"
    "{\"wait_s\": 3000}, {\"expect\": {\"NAC\": {\"near\": 5696, \"within\": 3}, \"VDQ\": 1}},"
    "{\"until\": {\"EDV\": 1}, \"timeout_s\": 5}, {\"write\": {\"BATID\": \"0x5A\"}, \"on\": "
    "\"dut\"},"
    "{\"outputs\": {\"load\": true, \"charger\": false}}, {\"compare\": \"match\"}]}";

static struct scenario *parse(const char *text, struct error *error)
{
    static struct snapshot bench = {
        .pack.wiring = {5, 6},
        .can = {.set_pins = true, .race_clock = true, .set_faults = true},
        .inputs.simulated = true,
        .dut = {.present = true, .simulated = true},
        .output_count = 2,
        .outputs = {{.name = "charger"}, {.name = "load"}}};
    json_t *body = document_parse_json(text, strlen(text), error);
    struct scenario *scenario;

    bench.pack.chip = bq_chip_at(0);
    bq_gauge_init(&bench.gauge, bq_chip_at(0), &(struct bq_straps){0});
    scenario = body ? scenario_parse(&bench, body, error) : NULL;
    json_decref(body);
    return scenario;
}

TEST(outputs_go_off_before_others_go_on)
{
    struct error error;
    struct scenario *scenario = parse(sound, &error);

    ck_assert_ptr_nonnull(scenario);
    ck_assert_uint_eq(scenario->steps[5].count, 2);
    ck_assert(!scenario->steps[5].commands[0].output.on);
    ck_assert(scenario->steps[5].commands[1].output.on);
    scenario_free(scenario);
}

TEST(a_step_with_an_empty_note_is_shown_as_it_was_written)
{
    struct error error;
    struct scenario *scenario = parse("{\"steps\": [{\"wait_s\": 5, \"note\": \"\"}]}", &error);

    ck_assert_ptr_nonnull(scenario);
    ck_assert_ptr_nonnull(strstr(scenario->steps[0].text, "\"wait_s\": 5"));
    scenario_free(scenario);
}

TEST(a_damaged_scenario_is_taken_whole_or_refused_with_a_reason)
{
    static const char alphabet[] = "0123456789-.e\"{}[],: xNAC";

    unit_seed(2);
    for (int round = 0; round < 5000; round++) {
        char text[sizeof(sound)];
        struct error error = {0};
        struct scenario *scenario;

        memcpy(text, sound, sizeof(sound));
        text[unit_between(0, sizeof(sound) - 2)] = alphabet[unit_between(0, sizeof(alphabet) - 2)];
        scenario = parse(text, &error);
        if (scenario)
            ck_assert_uint_eq(scenario->step_count, 7);
        else
            ck_assert_uint_gt(strlen(error.text), 10);
        scenario_free(scenario);
    }
}
