/* The open points that are fixed for each chip, and the simulated chip's errors by name. */
#include "daemon/bench/faults.h"
#include "daemon/bench/fixed_points.h"
#include "daemon/json/fields.h"
#include "tests/unit/bench/fixture.h"

#define BQ2011 bq_chip_at(0)
#define BQ2010 bq_chip_at(2)

static struct fixed_points fixed;

static struct open_points points_of(const char *text)
{
    struct open_points points;

    ck_assert_int_eq(open_points_parse(&points, BQ2011, text, &error), 0);
    return points;
}

/* Takes over `saved`. */
static void restart(const char *setting, json_t *saved)
{
    const struct open_points configured = points_of(setting);

    fixed_points_init(&fixed, BQ2011, &configured, saved);
    json_decref(saved);
}

static void assert_fixed(const struct bq_chip *chip, const char *expected)
{
    char text[OPEN_POINTS_TEXT_SIZE];

    open_points_format(fixed_points_get(&fixed, chip), text);
    ck_assert_str_eq(text, expected);
}

TEST(applied_points_last_for_each_chip_until_its_setting_changes)
{
    const struct open_points applied = points_of("flag_refresh=1s");

    restart("nac_stops=zero", NULL);
    assert_fixed(BQ2011, "nac_stops=zero");
    assert_fixed(BQ2010, "");
    fixed_points_set(&fixed, BQ2011, &applied);
    fixed_points_set(&fixed, BQ2010, &applied);
    restart("nac_stops=zero", fixed_points_save(&fixed));
    assert_fixed(BQ2011, "flag_refresh=1s");
    restart("", fixed_points_save(&fixed));
    assert_fixed(BQ2011, "");
    assert_fixed(BQ2010, "flag_refresh=1s");
}

TEST(damaged_or_later_saved_points_leave_the_settings)
{
    static const char *const texts[] = {
        "[]",
        "{\"format\": 1, \"bq2011\": {\"setting\": \"nac_stops=zero\", \"fixed\": \"what=ever\"}}",
        "{\"format\": 1, \"bq2011\": {\"setting\": \"nac_stops=zero\"}}",
        "{\"format\": 2, \"bq2011\": {\"setting\": \"nac_stops=zero\", \"fixed\": \"\"}}"};

    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        restart("nac_stops=zero", json_loads(texts[i], 0, NULL));
        assert_fixed(BQ2011, "nac_stops=zero");
    }
}

static void change(struct sim_chip_errors *errors, const char *text)
{
    json_t *body = json_loads(text, 0, NULL);
    struct faults_request request;

    ck_assert_msg(faults_parse(BQ2011, NAMES("none"), body, &request, &error) == 0, "%s",
                  error.text);
    faults_apply(&request, errors);
    json_decref(body);
}

TEST(a_change_of_faults_keeps_what_it_does_not_name)
{
    struct sim_chip_errors errors = {0};

    change(&errors, "{\"edv_error_mv\": -20, \"fault\": \"no_edv\", \"open_points\": "
                    "{\"flag_refresh\": \"3s\"}}");
    change(&errors, "{\"divider_error_pct\": 2, \"open_points\": \"nac_stops=nach_zero\"}");
    ck_assert(errors.edv_mv == -20 && errors.divider_pct == 2 && errors.fault == SIM_FAULT_NO_EDV);
    ck_assert(errors.choices.of[BQ_POINT_FLAG_REFRESH] == 2 &&
              errors.choices.of[BQ_POINT_NAC_STOPS] == 1);
    change(&errors, "{\"open_points\": {}}");
    ck_assert(errors.edv_mv == -20 && errors.choices.of[BQ_POINT_FLAG_REFRESH] == 0);
}
