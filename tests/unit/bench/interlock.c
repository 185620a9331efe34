#include "daemon/bench/interlock.h"

#include <math.h>

#include "tests/unit/bench/fixture.h"

static const struct limits limits = {.cell_max_v = 4.2,
                                     .cell_min_v = 2.7,
                                     .cell_detect_v = 2,
                                     .temp_max_c = 50,
                                     .current_max_ma = 4000,
                                     .on_max_s = 60};

#define AT(volts, ma, degrees)                                                                     \
    {                                                                                              \
        .ok = true, .cell_v = (volts), .current_ma = (ma), .has_sensor = true, .sensor_ok = true,  \
        .temp_c = (degrees)                                                                        \
    }

/* What forbids each, or NULL. */
static const struct {
    struct measurements measured;
    const char *charger, *load;
} cases[] = {
    {AT(4.2, 4000, 50), NULL, NULL},
    {AT(2.7, -4000, -20), NULL, NULL},
    {AT(4.201, 0, 25), "over-voltage", "over-voltage"},
    {AT(2.699, 0, 25), NULL, "under-voltage"},
    {AT(1.999, 0, 25), "voltage lead", "under-voltage"},
    {AT(0, 0, 25), "voltage lead", "under-voltage"},
    {AT(-3.7, 0, 25), "voltage lead", "under-voltage"},
    {AT(3.7, 4001, 25), "over-current", "over-current"},
    {AT(3.7, -4001, 25), "over-current", "over-current"},
    {AT(3.7, 0, 50.1), "over-temperature", "over-temperature"},
    {AT(NAN, 0, 25), "voltage", "voltage"},
    {AT(3.7, NAN, 25), "current", "current"},
    {AT(3.7, 0, NAN), "temperature", "temperature"},
    {{.ok = true, .cell_v = 3.7, .temp_c = 90}, NULL, NULL},
    {{.ok = true, .cell_v = 3.7, .has_sensor = true}, "temperature is stale", "stale"},
    {{.cell_v = 3.7}, "stale", "stale"},
    {{.cell_v = 3.7, .clipped = true}, "clipped", "clipped"},
};

TEST_EACH(each_limit_forbids_what_it_should, COUNT_OF(cases))
{
    char reason[REASON_SIZE];

    for (enum output_role role = ROLE_CHARGER; role <= ROLE_LOAD; role++) {
        const char *expected = role == ROLE_LOAD ? cases[_i].load : cases[_i].charger;

        ck_assert_int_eq(interlock_forbids(&limits, &cases[_i].measured, role, 0, reason),
                         expected != NULL);
        if (expected)
            ASSERT_HAS(reason, expected);
    }
    ck_assert(!interlock_forbids(&limits, &cases[_i].measured, ROLE_NONE, 0, reason));
}

TEST(time_on_is_limited)
{
    char reason[REASON_SIZE];

    ck_assert(!interlock_forbids(&limits, &cases[0].measured, ROLE_LOAD, 59999999, reason));
    ck_assert(interlock_forbids(&limits, &cases[0].measured, ROLE_LOAD, 60000000, reason));
    ASSERT_HAS(reason, "time-out");
}
