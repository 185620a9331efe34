#include "daemon/bench/calibration.h"

#include "tests/unit/bench/fixture.h"

static struct calibration calibration;

/* Six cells at 1.2 V, behind a divider that is set as 6 and gives `pin_uv`. */
static int calibrate_sb(double pin_uv)
{
    static struct command command = {COMMAND_CALIBRATE, .calibration = {CALIBRATE_SB, 1200000},
                                     .error = &error};
    struct pack pack;

    fixture_start("source.type = ads1256\nsource.pack_scale = 6");
    pack = fixture_pack();
    calibration_init(&calibration, &settings, &mailbox, &journal);
    calibration_set_pack(&calibration, &pack);
    ck_assert_int_eq(calibration_start(&calibration, &command, true, true, 0), COMMAND_PENDING);
    for (int64_t ms = 0; ms <= 2000; ms += 100)
        calibration_take(&calibration,
                         &(struct adc_sample){.time_ns = ms * NS_PER_MS, .sb_uv = pin_uv});
    ck_assert_ptr_eq(mailbox.finished.first, &command);
    return command.result;
}

TEST(a_calibrated_divider_holds_for_any_pack_and_is_kept)
{
    struct pack pack;
    json_t *saved;

    ck_assert_int_eq(calibrate_sb(1250000), 0);
    saved = calibration_save(&calibration);
    calibration_init(&calibration, &settings, &mailbox, &journal);
    calibration_load(&calibration, saved);
    json_decref(saved);
    pack = fixture_pack();
    pack.wiring.cells = 4;
    calibration_set_pack(&calibration, &pack);
    ck_assert(calibration.calibrated);
    ck_assert_double_eq_tol(calibration_front_end(&calibration).sb_scale, 7.2 / 1.25 / 4, 1e-9);
}

TEST(it_can_be_undone)
{
    const struct adc_sample sample = {.sr_uv = 9000, .sb_uv = 1250000};
    struct bq_inputs pins = {0};

    ck_assert_int_eq(calibrate_sb(sample.sb_uv), 0);
    calibration.scales.sr_offset_uv = 1000;
    calibration.scales.sr_scale = 0.8;
    calibration_apply(&calibration, &sample, &pins);
    ck_assert(pins.sr_uv == 6400 && pins.sb_uv == 1200000);
    pins = calibration_undo(&calibration, pins);
    ck_assert(pins.sr_uv == 9000 && pins.sb_uv == 1250000);
}

TEST(a_reference_far_from_the_setting_is_refused)
{
    ck_assert_int_eq(calibrate_sb(600000), -1);
    ASSERT_HAS(error.text, "source.pack_scale");
    ck_assert(!calibration.calibrated && !calibration.changed);
}
