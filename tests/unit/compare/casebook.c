/* The diagnosis alone: what is blamed, what is explained, and what waits. */
#include "lib/health/casebook.h"

#include "tests/unit/compare/pair.h"

struct visit {
    struct casebook casebook;
    struct health health;
};

static enum health_state state_at(struct visit *visit, double seconds)
{
    visit->casebook.now_us = SECONDS(seconds);
    casebook_diagnose(&visit->casebook, &visit->health);
    return visit->health.state;
}

TEST(the_whole_is_good_only_with_a_counting_check)
{
    struct visit visit = {0};

    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        if (check != HEALTH_CHARGE_COUNT && check != HEALTH_DISCHARGE_COUNT)
            casebook_set(&visit.casebook, check, HEALTH_GOOD, "Fine.");
    casebook_set(&visit.casebook, HEALTH_DISCHARGE_COUNT, HEALTH_UNTESTED, "Draw a current.");
    ck_assert_int_eq(state_at(&visit, 0), HEALTH_UNTESTED);
    ck_assert_str_eq(visit.health.text, "Draw a current.");
    casebook_set(&visit.casebook, HEALTH_CHARGE_COUNT, HEALTH_GOOD, "Fine.");
    ck_assert_int_eq(state_at(&visit, 0), HEALTH_GOOD);
    assert_says(visit.health.text, "10 checks good, 1 untested");
}

TEST(a_cause_that_shows_later_takes_the_blame_from_its_effect)
{
    struct visit visit = {0};

    casebook_note(&visit.casebook, SYMPTOM_TALLY, HEALTH_LEARNING, "CPI is out.");
    ck_assert_int_eq(state_at(&visit, 100), HEALTH_FAULTY);
    casebook_note(&visit.casebook, SYMPTOM_CHARGE_SCALE, HEALTH_CHARGE_COUNT, "Twice the current.");
    casebook_note(&visit.casebook, SYMPTOM_EDV_EARLY, HEALTH_EDV, "Empty too soon.");
    ck_assert_int_eq(state_at(&visit, 101), HEALTH_FAULTY);
    ck_assert_str_eq(visit.health.text, "Twice the current.");
    ck_assert_int_eq(visit.health.checks[HEALTH_LEARNING].state, HEALTH_UNTESTED);
    ck_assert_int_eq(visit.health.checks[HEALTH_EDV].state, HEALTH_FAULTY);
}

TEST(a_chip_does_not_pass_while_a_vague_symptom_waits)
{
    struct visit visit = {.casebook.now_us = SECONDS(10)};

    casebook_set(&visit.casebook, HEALTH_LINK, HEALTH_GOOD, "Fine.");
    casebook_set(&visit.casebook, HEALTH_CHARGE_COUNT, HEALTH_GOOD, "Fine.");
    casebook_note(&visit.casebook, SYMPTOM_DERIVED, HEALTH_MEMORY, "GG is out.");
    ck_assert_int_eq(state_at(&visit, 69), HEALTH_UNTESTED);
    assert_says(visit.health.text, "amiss");
    ck_assert_int_eq(state_at(&visit, 70), HEALTH_FAULTY);
    ck_assert_int_eq(visit.health.checks[HEALTH_CHARGE_COUNT].state, HEALTH_GOOD);
}
