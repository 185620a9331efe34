/* The steps that check values, now or in time, and the comparison. */
#include <stdlib.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/check_words.h"
#include "daemon/scenarios/play.h"
#include "hal/clock.h"

/* Real time between an "until"'s words on how far it has come. Each is written to the disk. */
#define PROGRESS_PERIOD_NS (30 * NS_PER_S)

static int parse_checks(const struct step_source *source, struct step *step)
{
    const size_t count = json_object_size(source->value);
    bool of_devices = false;
    const char *name;
    json_t *value;

    if (step_require_items(source, step) < 0 || step_parse_target(source, "on", step) < 0)
        return -1;
    if (!(step->checks = calloc(count, sizeof(*step->checks))))
        return error_no_memory(source->error);
    json_object_foreach (source->value, name, value) {
        struct check *check = &step->checks[step->count];

        if (check_parse(source->bench, step->target, name, value, check, source->error) < 0)
            return -1;
        words_add(&step->sentence, "%s%s", words_joint(step->count++, count),
                  check_wish(check, step->target).text);
        of_devices |= !check->of_bench;
    }
    if (of_devices && step->target == TARGET_BOTH)
        words_add(&step->sentence, ", in both the emulation and the chip");
    return 0;
}

static int parse_expect(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Check that ");
    return parse_checks(source, step);
}

static int parse_until(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Wait until ");
    if (parse_checks(source, step) < 0 || step_parse_duration(source, "timeout_s", 0, step) < 0)
        return -1;
    words_add(&step->sentence, ", for at most %s", words_duration(step->duration_us).text);
    return 0;
}

/* An output is the bench's, so one look at it will do for both devices. */
static bool applies(const struct step *step, const struct check *check, enum target device)
{
    return check->is_output ? device == TARGET_EMU : step->target & device;
}

static enum check_result judge(const struct step *step, const struct snapshot *now)
{
    enum check_result worst = CHECK_HOLDS;

    for (size_t i = 0; i < step->count; i++)
        for (enum target device = TARGET_EMU; device <= TARGET_DUT; device++)
            if (applies(step, &step->checks[i], device)) {
                const enum check_result result = check_judge(&step->checks[i], now, device);

                worst = result > worst ? result : worst;
            }
    return worst;
}

/* Tells every finding if all hold, and else only those that matter. */
static struct words tell(const struct step *step, const struct snapshot *now,
                         enum check_result worst, struct words *plain)
{
    struct words terse = {""};

    for (const struct check *check = step->checks; check < step->checks + step->count; check++) {
        unsigned devices = 0;

        for (enum target device = TARGET_EMU; device <= TARGET_DUT; device++)
            if (applies(step, check, device) && check_judge(check, now, device) == worst)
                devices |= device;
        check_tell(check, now, devices, &terse, plain);
    }
    return terse;
}

static enum outcome conclude(struct play *play, const struct step *step, enum check_result worst)
{
    return play_end(play,
                    worst == CHECK_HOLDS   ? OUTCOME_PASSED
                    : worst == CHECK_FAILS ? OUTCOME_FAILED
                                           : OUTCOME_ERROR,
                    "%s", tell(step, &play->now, worst, &play->finding).text);
}

static enum outcome play_expect(struct play *play, const struct step *step)
{
    if (play_look(play, step->target) < 0)
        return OUTCOME_ERROR;
    return conclude(play, step, judge(step, &play->now));
}

/* An interlock that tripped is the likeliest reason for waiting in vain. */
static enum outcome time_out(struct play *play, const struct step *step)
{
    const struct snapshot *now = &play->now;

    words_add(&play->finding, "After %s, ", words_duration(step->duration_us).text);
    conclude(play, step, CHECK_FAILS);
    for (const struct output_state *output = now->outputs;
         output < now->outputs + now->output_count; output++)
        if (output->tripped) {
            error_prefix(&play->message, "the %s is off (%s)", output->name, output->reason);
            words_add(&play->finding, "; the %s is off (%s)", output->name, output->reason);
        }
    error_prefix(&play->message, "timed out after %g s", (double)step->duration_us / US_PER_S);
    return OUTCOME_FAILED;
}

static enum outcome play_until(struct play *play, const struct step *step)
{
    const int64_t deadline_us = play->now.time_us + step->duration_us;
    const int64_t period_us = play_look_period_us(play, step->duration_us);
    int64_t progress_ns = 0;

    while (play_look(play, step->target) == 0) {
        const enum check_result worst = judge(step, &play->now);
        const int64_t left_us = deadline_us - play->now.time_us;

        if (worst != CHECK_FAILS)
            return conclude(play, step, worst);
        if (left_us <= 0)
            return time_out(play, step);
        if (play->now.taken_ns >= progress_ns) {
            struct words progress = {"So far, "};

            tell(step, &play->now, worst, &progress);
            play_doing(play, "%s", progress.text);
            progress_ns = play->now.taken_ns + PROGRESS_PERIOD_NS;
        }
        if (play_wait(play, left_us < period_us ? left_us : period_us) < 0)
            break;
    }
    return OUTCOME_ERROR;
}

struct compare_options {
    enum compare_verdict verdict;
    bool throughout; /* a divergence since the last sync counts, even if it has passed */
};

static int parse_compare(const struct step_source *source, struct step *step)
{
    struct compare_options *options = step->options;
    int index = 0;

    if (field_choice(
            source->object, "compare",
            NAMES(compare_verdict_name(COMPARE_MATCH), compare_verdict_name(COMPARE_DIVERGED)),
            &index, source->error) < 0 ||
        field_bool(source->object, "throughout", &options->throughout, source->error) < 0)
        return -1;
    options->verdict = index == 0 ? COMPARE_MATCH : COMPARE_DIVERGED;
    words_add(&step->sentence, "Check that the chip %s the emulation%s",
              index == 0 ? "agrees with" : "differs from",
              !options->throughout ? ""
              : index == 0         ? ", and has all along"
                                   : ", or did at some time");
    return step_require_chip(source, step);
}

static enum outcome play_compare(struct play *play, const struct step *step)
{
    const struct compare_options *options = step->options;
    const struct compare_report *compare = &play->now.compare;
    /* On a real wire there is no verdict from a write until the next reading has ended. */
    const int64_t allowed_us = play->now.dut.instant ? 0 : COMPARE_MAX_READING_SPAN_US;
    int64_t unwatched_us;

    if (play_look(play, step->target) < 0)
        return OUTCOME_ERROR;
    unwatched_us = play_unwatched_us(play);
    if (options->throughout && compare->has_first)
        return play_end(play,
                        options->verdict == COMPARE_DIVERGED ? OUTCOME_PASSED : OUTCOME_FAILED,
                        "diverged %.0f s ago: %s",
                        (double)(play->now.time_us - compare->first.time_us) / US_PER_S,
                        compare->first.explanation);
    if (options->throughout && compare->verdict == COMPARE_MATCH && unwatched_us > allowed_us)
        return play_end(play, OUTCOME_ERROR,
                        "the two agree now, but the chip was not watched for %s: the link or the "
                        "inputs were lost, polling was off, or a sync was wanted",
                        words_duration(unwatched_us).text);
    words_add(&play->finding, "%s", compare->explanation);
    return play_end(play,
                    compare->verdict == COMPARE_NO_DATA    ? OUTCOME_ERROR
                    : compare->verdict == options->verdict ? OUTCOME_PASSED
                                                           : OUTCOME_FAILED,
                    "%s: %s", compare_verdict_name(compare->verdict), compare->explanation);
}

const struct step_kind step_expect = {
    {"expect", "on"}, .is_check = true, .parse = parse_expect, .play = play_expect};
const struct step_kind step_until = {
    {"until", "timeout_s", "on"}, .is_check = true, .parse = parse_until, .play = play_until};
const struct step_kind step_compare = {{"compare", "throughout"},
                                       .is_check = true,
                                       .options_size = sizeof(struct compare_options),
                                       .parse = parse_compare,
                                       .play = play_compare};
