/* Any bytes as the body of POST /runs, on a simulated bench and on two that measure. */
#include <string.h>

#include "daemon/json/document.h"
#include "daemon/scenarios/check_words.h"
#include "daemon/scenarios/report.h"
#include "daemon/scenarios/scenario.h"
#include "lib/text/text.h"
#include "tests/fuzz/require.h"

static const struct bench_kind {
    size_t chip;
    bool simulated, has_chip;
} kinds[] = {{0, true, true}, {3, false, true}, {2, false, false}};

static void make_bench(const struct bench_kind *kind, struct snapshot *bench)
{
    static const char *const outputs[] = {OUTPUT_CHARGER, OUTPUT_LOAD, "fan"};

    *bench = (struct snapshot){
        .can = {.measure = true,
                .set_pins = kind->simulated,
                .race_clock = kind->simulated,
                .set_faults = kind->simulated},
        .pack = {.chip = bq_chip_at(kind->chip), .wiring = {.sense_mohm = 5, .cells = 6}},
        .inputs = {.simulated = kind->simulated, .ok = true, .front_end = {1, 0, 1}},
        .emu.valid = true,
        .dut = {.present = kind->has_chip, .simulated = kind->simulated, .device.valid = true},
        .output_count = COUNT_OF(outputs),
    };
    bq_gauge_init(&bench->gauge, bq_chip_at(kind->chip), &(struct bq_straps){0});
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        text_copy(bench->outputs[i].name, OUTPUT_NAME_SIZE, outputs[i]);
}

static void check_step(const struct step *step, const struct snapshot *bench)
{
    struct words terse = {""}, plain = {""};

    assert(step->duration_us >= 0 && step->count <= STEP_MAX_ITEMS && step->text[0]);
    assert(step->sentence.text[0]);
    assert(bench->dut.present || !(step->target & TARGET_DUT));
    for (size_t i = 0; step->checks && i < step->count; i++) {
        assert(step->checks[i].low <= step->checks[i].high);
        check_tell(&step->checks[i], bench, TARGET_EMU, &terse, &plain);
    }
    for (size_t i = 0; step->commands && i < step->count; i++)
        assert(step->commands[i].type != COMMAND_SWITCH ||
               step->commands[i].output.index < bench->output_count);
}

/* A scenario that was accepted has a whole report, whatever its texts hold. */
static void check_accepted(const struct scenario *scenario, json_t *body,
                           const struct snapshot *bench)
{
    json_t *summary = report_summary(scenario, bench);
    json_t *detail = report_detail(scenario, body, &(struct settings){0});

    assert(scenario->run.period_us > 0 && scenario->step_count <= SCENARIO_MAX_STEPS);
    assert(json_object_get(summary, "name") && json_object_get(summary, "chip"));
    assert(json_array_size(json_object_get(detail, "steps")) == scenario->step_count);
    for (size_t i = 0; i < scenario->step_count; i++)
        check_step(&scenario->steps[i], bench);
    json_decref(summary);
    json_decref(detail);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    struct snapshot bench;
    json_t *body;

    json_object_seed(1);
    body = document_parse_json((const char *)data, size, &error);
    if (!body)
        require_message(&error);
    for (size_t i = 0; body && i < COUNT_OF(kinds); i++) {
        struct scenario *scenario;

        error = (struct error){0};
        make_bench(&kinds[i], &bench);
        scenario = scenario_parse(&bench, body, &error);
        if (scenario)
            check_accepted(scenario, body, &bench);
        else
            require_message(&error);
        scenario_free(scenario);
    }
    json_decref(body);
    return 0;
}
