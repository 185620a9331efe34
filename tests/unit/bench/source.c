#include "daemon/bench/source.h"

#include "tests/unit/bench/fake_hardware.h"
#include "tests/unit/bench/fixture.h"

#define ADC "source.type = iio\nsource.device = /nonexistent\n"
#define ORIGIN_NS NS_PER_S

static struct source source;
static struct model model;
static struct calibration calibration;
static int64_t time_us, counted_us;

static void start(const char *ini)
{
    struct pack pack;

    fixture_start(ini);
    pack = fixture_pack();
    model_init(&model, &journal);
    calibration_init(&calibration, &settings, &mailbox, &journal);
    calibration_set_pack(&calibration, &pack);
    source_init(&source, &settings, &journal, &model, &calibration, ORIGIN_NS);
    ck_assert(!source.kind->open || source.kind->open(&source, &error) == 0);
}

static void sample_at(int ms, enum adc_state state)
{
    fake_adc_push((struct adc_sample){
        .time_ns = ORIGIN_NS + ms * NS_PER_MS, .state = state, .sr_uv = 500, .sb_uv = 1000000});
}

static void follow_until(int ms)
{
    int64_t until_us;

    while (source.kind->next(&source, time_us, ORIGIN_NS + ms * NS_PER_MS, &until_us) !=
           SOURCE_DRY) {
        source.kind->refresh(&source, time_us);
        counted_us += source.reading.ok ? until_us - time_us : 0;
        time_us = until_us;
    }
}

TEST(only_the_time_between_good_samples_is_counted)
{
    start(ADC);
    sample_at(100, ADC_OK);
    sample_at(200, ADC_OK);
    sample_at(300, ADC_CLIPPED);
    sample_at(400, ADC_OK);
    sample_at(450, ADC_OK);
    sample_at(900, ADC_OK); /* after a stall */
    sample_at(920, ADC_OK);
    follow_until(1000);
    ck_assert(source.reading.ok && time_us == 920000);
    ck_assert_int_eq(counted_us, 170000);
    follow_until(1221);
    ck_assert(!source.reading.ok && time_us == 1221000 && counted_us == 170000);
    ASSERT_HAS(journal.problems[PROBLEM_INPUTS], "stopped");
    source.kind->close(&source);
}

TEST(with_pack_scale_sb_follows_the_pack_at_once)
{
    struct pack pack;

    start(ADC "source.pack_scale = 7.2");
    sample_at(100, ADC_OK);
    follow_until(100);
    ck_assert_int_eq(source.reading.pins.sb_uv, 1200000);
    pack = fixture_pack();
    pack.chip = fixture_gauge("bq2050").chip;
    pack.wiring.cells = 2;
    calibration_set_pack(&calibration, &pack);
    source.kind->refresh(&source, time_us);
    ck_assert_int_eq(source.reading.pins.sb_uv, 1800000);
    source.kind->close(&source);
}

TEST(with_no_source_time_passes_and_nothing_is_wrong)
{
    start("source.type = none");
    follow_until(5000);
    ck_assert(time_us == 5000000 && counted_us == 0 && !source.reading.counted);
    ck_assert_str_eq(journal.problems[PROBLEM_INPUTS], "");
}
