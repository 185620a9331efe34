#include "lib/health/health.h"

#include <stdio.h>

#include "lib/text/text.h"

#define SHOWN_BEFORE "Shown only before the chip stopped answering: "

const char *health_state_name(enum health_state state)
{
    return state == HEALTH_GOOD ? "good" : state == HEALTH_FAULTY ? "faulty" : "untested";
}

const char *health_check_name(enum health_check check)
{
    static const char *const names[HEALTH_CHECK_COUNT] = {
        "link", "straps", "memory",   "charge_count",   "discharge_count", "offset",
        "full", "edv",    "learning", "self_discharge", "temperature"};

    return names[check];
}

void health_clear(struct health *health, const char *reason)
{
    health->state = HEALTH_UNTESTED;
    text_copy(health->text, HEALTH_TEXT_SIZE, reason);
    for (size_t i = 0; i < HEALTH_CHECK_COUNT; i++) {
        health->checks[i].state = HEALTH_UNTESTED;
        text_copy(health->checks[i].text, HEALTH_TEXT_SIZE, reason);
    }
}

static void sum_up_good(struct health *health)
{
    const bool charge = health->checks[HEALTH_CHARGE_COUNT].state == HEALTH_GOOD;
    const bool discharge = health->checks[HEALTH_DISCHARGE_COUNT].state == HEALTH_GOOD;
    const char *way = !charge ? "discharge" : discharge ? "charge and discharge" : "charge";
    int good = 0;

    for (size_t i = 0; i < HEALTH_CHECK_COUNT; i++)
        good += health->checks[i].state == HEALTH_GOOD;
    health->state = HEALTH_GOOD;
    if (good == HEALTH_CHECK_COUNT)
        snprintf(health->text, HEALTH_TEXT_SIZE, "The chip passed all %d checks.", good);
    else
        snprintf(health->text, HEALTH_TEXT_SIZE,
                 "The chip counts %s rightly, and no fault has shown: %d checks good, %d untested.",
                 way, good, HEALTH_CHECK_COUNT - good);
}

void health_sum_up(struct health *health, enum health_check cause)
{
    const struct health_finding *checks = health->checks, *headline = &checks[cause];

    for (size_t i = 0; i < HEALTH_CHECK_COUNT && headline->state != HEALTH_FAULTY; i++)
        headline = &checks[i];
    if (headline->state != HEALTH_FAULTY) {
        if (checks[HEALTH_CHARGE_COUNT].state == HEALTH_GOOD ||
            checks[HEALTH_DISCHARGE_COUNT].state == HEALTH_GOOD) {
            sum_up_good(health);
            return;
        }
        headline = &checks[checks[HEALTH_LINK].state == HEALTH_GOOD ? HEALTH_DISCHARGE_COUNT
                                                                    : HEALTH_LINK];
    }
    health->state = headline->state;
    text_copy(health->text, HEALTH_TEXT_SIZE, headline->text);
}

void health_suspend(struct health *health)
{
    const bool answers = health->checks[HEALTH_LINK].state == HEALTH_GOOD;
    int good = 0;

    for (size_t i = HEALTH_LINK + 1; i < HEALTH_CHECK_COUNT; i++) {
        struct health_finding *finding = &health->checks[i];
        const struct health_finding was = *finding;
        const int room = HEALTH_TEXT_SIZE - (int)sizeof(SHOWN_BEFORE);

        if (was.state != HEALTH_GOOD)
            continue;
        good++;
        finding->state = HEALTH_UNTESTED;
        snprintf(finding->text, HEALTH_TEXT_SIZE, SHOWN_BEFORE "%.*s", room, was.text);
    }
    if (health->state != HEALTH_GOOD)
        return;
    health->state = HEALTH_UNTESTED;
    snprintf(health->text, HEALTH_TEXT_SIZE,
             "%s Before that it counted rightly and passed %d checks, which hold again once the "
             "same chip is seen to be back.",
             answers ? "A chip answers again after a break."
                     : "The chip no longer answers: check that the pack is connected.",
             good + 1);
}

void health_set_aside(struct health *health, const struct health_finding *link, const char *reason)
{
    health_clear(health, reason);
    health->checks[HEALTH_LINK] = *link;
    health_sum_up(health, HEALTH_LINK);
}
