/* Starting, and the log of what the bench reports. */
#include "lib/compare/compare.h"

#include <stdlib.h>

#include "lib/compare/comparison.h"
#include "lib/compare/tolerance.h"
#include "lib/text/text.h"

#define END_OF_TIME_US (INT64_MAX / 2)

#define NOT_SYNCED "The chip has a history that the emulation does not share"
#define NOT_READ "The chip has not been read yet."

struct compare *compare_new(void)
{
    struct compare *compare = calloc(1, sizeof(*compare));

    if (!compare)
        return NULL;
    compare->allowances = COMPARE_DEFAULT_ALLOWANCES;
    health_clear(&compare->report.health, NOT_READ);
    compare_withhold(compare, NOT_READ);
    return compare;
}

void compare_set_allowances(struct compare *compare, const struct compare_allowances *allowances)
{
    compare->allowances = *allowances;
}

void compare_set_sense_mohm(struct compare *compare, double sense_mohm)
{
    compare->sense_mohm = sense_mohm;
}

void compare_free(struct compare *compare)
{
    free(compare);
}

const struct compare_report *compare_get_report(const struct compare *compare)
{
    return &compare->report;
}

const char *compare_verdict_name(enum compare_verdict verdict)
{
    return verdict == COMPARE_MATCH      ? "match"
           : verdict == COMPARE_DIVERGED ? "diverged"
                                         : "no_data";
}

void compare_withhold(struct compare *compare, const char *reason)
{
    struct compare_report *report = &compare->report;

    report->verdict = COMPARE_NO_DATA;
    for (unsigned i = 0; i < report->row_count; i++)
        report->rows[i].verdict = COMPARE_NO_DATA;
    text_copy(report->explanation, COMPARE_TEXT_SIZE, reason);
}

void comparison_follow(struct compare *compare, const struct bq_gauge *emu, bool same_state,
                       int64_t now_us)
{
    envelope_play(&compare->envelope, &compare->log, compare->now_us);
    envelope_start(&compare->envelope, emu, same_state, now_us);
    compare->now_us = now_us;
    compare->pace = (struct pace){0};
    compare->suspect_rows = 0;
    compare->was_diverged = compare->fitted_once = false;
    compare->report.dcr_unknown = !same_state;
}

/* The emulation's own registers are the first mark, so that one reading gives an estimate. */
static void mark_start(struct compare *compare, const struct bq_gauge *emu)
{
    const struct range nac = courses_hull(&compare->envelope.courses, COUNTER_NAC);

    pace_take(&compare->pace, &(struct pace_mark){.nac = bq_gauge_nac(emu),
                                                  .empty = emu->state.flags1 & FLGS1_EDV,
                                                  .slack = FUZZ_COUNTS + range_width(nac)});
}

void compare_start(struct compare *compare, const struct bq_gauge *emu, enum compare_origin origin,
                   int64_t now_us)
{
    compare->report = (struct compare_report){.since_us = now_us};
    health_clear(&compare->report.health, "This has not been tested.");
    comparison_follow(compare, emu, origin == COMPARE_TOGETHER, now_us);
    if (origin != COMPARE_UNSYNCED)
        mark_start(compare, emu);
    compare->started = true;
    compare->unsynced = origin == COMPARE_UNSYNCED ? NOT_SYNCED : NULL;
    compare->sync_unchecked = origin == COMPARE_SYNCED;
    compare_withhold(compare, "The chip has not been read since the comparison started.");
}

static void record(struct compare *compare, struct happening happening, uint64_t duration_us)
{
    struct envelope *envelope = &compare->envelope;
    struct log *log = &compare->log;

    if (!compare->started || (!duration_us && !happening.is_write))
        return;
    compare->now_us = duration_us < (uint64_t)(END_OF_TIME_US - compare->now_us)
                          ? compare->now_us + (int64_t)duration_us
                          : END_OF_TIME_US;
    /* No reading can reach back to what is older than this, so the envelope may take it. */
    while (envelope->played < log->count) {
        const int64_t end_us = log->at[envelope->played % LOG_SIZE].end_us;

        if (end_us >= compare->now_us - COMPARE_MAX_READING_SPAN_US &&
            log->count - envelope->played < LOG_SIZE)
            break;
        envelope_play(envelope, log, end_us);
    }
    happening.end_us = compare->now_us;
    log->at[log->count++ % LOG_SIZE] = happening;
}

void compare_advance(struct compare *compare, const struct bq_inputs *inputs, bool temp_known,
                     uint64_t duration_us)
{
    record(compare, (struct happening){.hold = {.inputs = *inputs, .temp_known = temp_known}},
           duration_us);
}

void compare_skip(struct compare *compare, uint64_t duration_us)
{
    record(compare, (struct happening){.hold.missing = true}, duration_us);
}

void compare_write(struct compare *compare, uint8_t address, uint8_t value)
{
    record(compare, (struct happening){.is_write = true, .write = {address, value}}, 0);
}
