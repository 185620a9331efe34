#include "daemon/scenarios/run_evidence.h"

#include "daemon/json/fields.h"
#include "lib/health/json.h"
#include "lib/setup/registers.h"
#include "lib/text/text.h"

#define PRIOR "Known from before this run: "

void run_evidence_start(struct run_evidence *evidence, const struct snapshot *now)
{
    const struct compare_report *compare = &now->compare;

    *evidence = (struct run_evidence){.began_ns = now->taken_ns,
                                      .prior = {.state = compare->health.state,
                                                .diverged = compare->has_first,
                                                .diverged_us = compare->first.time_us}};
    /* Any reading shows the link afresh. */
    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        if (check != HEALTH_LINK)
            evidence->prior.checks[check] = compare->health.checks[check].state;
}

void run_evidence_forget_prior(struct run_evidence *evidence)
{
    evidence->prior = (struct prior){0};
}

void run_evidence_look(struct run_evidence *evidence, const struct snapshot *now)
{
    const struct dut_state *dut = &now->dut;

    /* An instant reading stands for as long as the chip cannot have changed. */
    evidence->chip_was_read |=
        (dut->instant && dut->device.valid) || dut->read_ns > evidence->began_ns;
    for (size_t id = 0; id < COUNT_OF(dut->readout.read_ns); id++)
        evidence->chip_was_read |= dut->readout.read_ns[id] > evidence->began_ns;
}

/* Replies that stay garbled give no reading, and are a finding all the same. */
static json_t *unread_health(const struct snapshot *now)
{
    const struct health_finding *link = &now->compare.health.checks[HEALTH_LINK];
    struct words why = {"The chip was not read in this run."};
    struct health health;

    if (now->problems[PROBLEM_LINK][0])
        words_add(&why, " %s", words_sentence(now->problems[PROBLEM_LINK]).text);
    health_clear(&health, why.text);
    if (link->state == HEALTH_FAULTY && now->dut.link == DQ_LINK_BAD_TIMING) {
        health.checks[HEALTH_LINK].state = HEALTH_FAULTY;
        health_sum_up(&health, HEALTH_LINK);
    }
    return health_to_json(&health);
}

static void reword(json_t *finding, enum health_state state, enum health_state prior)
{
    const struct words text = words_plain(json_string_value(json_object_get(finding, "text")));

    json_object_set_new(
        finding, "text",
        json_sprintf("%s%s", state != HEALTH_UNTESTED && state == prior ? PRIOR : "", text.text));
}

json_t *run_evidence_health(const struct run_evidence *evidence, const struct snapshot *now)
{
    const struct health *health = &now->compare.health;
    json_t *view, *finding;
    size_t check;

    if (!evidence->chip_was_read)
        return unread_health(now);
    if (!(view = health_to_json(health)))
        return NULL;
    reword(view, health->state, evidence->prior.state);
    json_array_foreach (json_object_get(view, "checks"), check, finding)
        reword(finding, health->checks[check].state, evidence->prior.checks[check]);
    return view;
}

json_t *run_evidence_belief(const struct run_evidence *evidence, const struct snapshot *now)
{
    const struct bq_registers *chip = &now->dut.device.registers;
    const double mah_per_count = snapshot_mah_per_count(now);

    if (!evidence->chip_was_read || !now->dut.device.valid)
        return json_null();
    return json_members(MEMBERS({"nac_mah", json_rounded(registers_nac(chip) * mah_per_count, 1)},
                                {"lmd_mah", json_rounded(registers_full(chip) * mah_per_count, 1)},
                                {"cpi", json_integer(chip->value[BQ_CPI])},
                                {"batid", json_integer(chip->value[BQ_BATID])}));
}

struct words run_evidence_divergence(const struct run_evidence *evidence,
                                     const struct snapshot *now)
{
    const struct compare_divergence *first = &now->compare.first;
    const bool is_prior = evidence->prior.diverged && evidence->prior.diverged_us == first->time_us;
    struct words words = {""};

    if (now->compare.has_first)
        words_add(&words, "%s%s", is_prior ? PRIOR : "", first->explanation);
    return words;
}
