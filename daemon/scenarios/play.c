#include "daemon/scenarios/play.h"

#include <string.h>

#include "daemon/scenarios/offset.h"
#include "hal/clock.h"
#include "lib/text/text.h"

/* How often "until" looks: in real time, and on the simulated clock unless that makes too many. */
#define REAL_LOOK_US (US_PER_S / 10)
#define SIMULATED_LOOK_US US_PER_S
#define MAX_SIMULATED_LOOKS 200000

int play_command(struct bench *bench, struct command command, struct error *error)
{
    command.from_run = true;
    return bench_execute(bench, &command, error);
}

static int wait_for(struct bench *bench, int64_t duration_us, struct error *error)
{
    return play_command(bench, (struct command){COMMAND_WAIT, .duration_us = duration_us}, error);
}

/* The bench as it is now, with the chip read afresh if the step concerns it. */
static int look(struct bench *bench, const struct step *step, struct snapshot *now,
                struct error *error)
{
    bench_snapshot(bench, now);
    /* A simulated chip's reading is withdrawn as soon as the chip may have changed. */
    if (!(step->target & TARGET_DUT) || (now->dut.simulated && now->dut.device.valid))
        return 0;
    if (play_command(bench, (struct command){.type = COMMAND_REFRESH}, error) < 0)
        return -1;
    bench_snapshot(bench, now);
    return 0;
}

/* The message has every finding if all hold, and else only those that matter. */
static enum outcome judge(const struct step *step, const struct snapshot *now,
                          struct error *message)
{
    char found[CHECK_UNKNOWN + 1][ERROR_TEXT_SIZE] = {""};
    enum check_result worst = CHECK_HOLDS;

    for (size_t i = 0; i < step->count; i++)
        for (enum target device = TARGET_EMU; device <= TARGET_DUT; device++) {
            char text[CHECK_TEXT_SIZE];
            enum check_result result;
            size_t used;

            if (!(step->target & device))
                continue;
            result = check_judge(&step->checks[i], now, device, text);
            used = strlen(found[result]);
            snprintf(found[result] + used, ERROR_TEXT_SIZE - used, "%s%s", used ? "; " : "", text);
            worst = result > worst ? result : worst;
        }
    error_set(message, "%s", found[worst]);
    return worst == CHECK_HOLDS   ? OUTCOME_PASSED
           : worst == CHECK_FAILS ? OUTCOME_FAILED
                                  : OUTCOME_ERROR;
}

static int64_t look_period_us(const struct step *step, const struct snapshot *now)
{
    const int64_t share_us = step->duration_us / MAX_SIMULATED_LOOKS;

    if (!snapshot_is_all_simulated(now))
        return REAL_LOOK_US;
    return share_us > SIMULATED_LOOK_US ? share_us : SIMULATED_LOOK_US;
}

/* An interlock that tripped is the likeliest reason for waiting in vain. */
static void explain_timeout(const struct step *step, const struct snapshot *now,
                            struct error *message)
{
    for (unsigned i = 0; i < now->output_count; i++)
        if (now->outputs[i].tripped)
            error_prefix(message, "the %s is off (%s)", now->outputs[i].name,
                         now->outputs[i].reason);
    error_prefix(message, "timed out after %g s", (double)step->duration_us / US_PER_S);
}

static enum outcome play_until(struct bench *bench, const struct step *step, struct error *message)
{
    struct snapshot now;
    int64_t deadline_us;

    bench_snapshot(bench, &now);
    deadline_us = now.time_us + step->duration_us;
    while (look(bench, step, &now, message) == 0) {
        const enum outcome outcome = judge(step, &now, message);
        const int64_t left_us = deadline_us - now.time_us, period_us = look_period_us(step, &now);

        if (outcome != OUTCOME_FAILED || step->type == STEP_EXPECT)
            return outcome;
        if (left_us <= 0) {
            explain_timeout(step, &now, message);
            return OUTCOME_FAILED;
        }
        if (wait_for(bench, left_us < period_us ? left_us : period_us, message) < 0)
            break;
    }
    return OUTCOME_ERROR;
}

static enum outcome play_compare(struct bench *bench, const struct step *step,
                                 struct error *message)
{
    struct snapshot now;

    if (look(bench, step, &now, message) < 0)
        return OUTCOME_ERROR;
    if (step->throughout && now.compare.has_first) {
        error_set(message, "diverged %.0f s ago: %s",
                  (double)(now.time_us - now.compare.first.time_us) / US_PER_S,
                  now.compare.first.explanation);
        return step->verdict == COMPARE_DIVERGED ? OUTCOME_PASSED : OUTCOME_FAILED;
    }
    error_set(message, "%s: %s", compare_verdict_name(now.compare.verdict),
              now.compare.explanation);
    if (now.compare.verdict == COMPARE_NO_DATA)
        return OUTCOME_ERROR;
    return now.compare.verdict == step->verdict ? OUTCOME_PASSED : OUTCOME_FAILED;
}

static int measure_offset(struct bench *bench, const struct step *step, struct step_report *report)
{
    struct error *message = &report->message;
    struct snapshot before, after;

    if (look(bench, step, &before, message) < 0 || offset_check_state(&before, message) < 0 ||
        wait_for(bench, step->duration_us, message) < 0 || look(bench, step, &after, message) < 0)
        return -1;
    report->result = offset_estimate(&before, &after, message);
    return report->result ? 0 : -1;
}

static int play_action(struct bench *bench, const struct step *step, struct step_report *report)
{
    if (step->type == STEP_OFFSET)
        return measure_offset(bench, step, report);
    if (step->type == STEP_WAIT)
        return wait_for(bench, step->duration_us, &report->message);
    for (size_t i = 0; i < step->count; i++)
        if (play_command(bench, step->commands[i], &report->message) < 0)
            return -1;
    return 0;
}

enum outcome play_step(struct bench *bench, const struct step *step, struct step_report *report)
{
    if (step->type == STEP_COMPARE)
        return play_compare(bench, step, &report->message);
    if (step_is_check(step))
        return play_until(bench, step, &report->message);
    return play_action(bench, step, report) < 0 ? OUTCOME_ERROR : OUTCOME_PASSED;
}
