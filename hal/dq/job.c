#include "hal/dq/job.h"

#include <stdlib.h>

#define MAX_FAULTS 3       /* attempts that the chip or the wire may spoil */
#define MAX_LATE 10        /* and those that this thread's own lateness may */
#define MAX_READS 8        /* of a register whose replies do not agree */
#define MAX_WRITES 3       /* of a value that does not hold */
#define MAX_CARRIES 8      /* a real counter needs 2 rounds at most */
#define FLGS1_ADDRESS 0x01 /* every chip has it, and reading it changes nothing */

/* Leaves the outcome in `result`. Returns 0, or how many reads must agree. */
static unsigned transact(struct dq_framer *framer, enum dq_operation operation, uint8_t address,
                         uint8_t value, struct dq_result *result)
{
    unsigned faults = 0, late = 0;

    result->link = DQ_LINK_BAD_TIMING;
    result->flaw = DQ_FLAW_LATE;
    while (faults < MAX_FAULTS && late < MAX_LATE && !framer->stopping) {
        struct dq_frame frame = {.operation = operation, .address = address, .value = value};
        const unsigned witnesses = framer->attempt(framer, &frame);

        framer->stats.frames[frame.link]++;
        ring_push(framer->frames, &frame);
        if (frame.flaw == DQ_FLAW_LATE) {
            framer->stats.abandoned++;
            late++;
            continue;
        }
        result->link = frame.link;
        result->flaw = frame.flaw;
        result->bits = frame.bits;
        if (frame.link == DQ_LINK_OK) {
            result->value = frame.value;
            result->time_ns = frame.command_ns;
            return witnesses;
        }
        faults++;
    }
    return 0;
}

/* Whether the last `length` of `count` values only rise, or only fall, by at most `slack` each. */
static bool run_one_way(const struct dq_result *reads, unsigned count, unsigned length, int slack)
{
    bool rose = false, fell = false;

    if (count < length)
        return false;
    for (unsigned i = count - length + 1; i < count; i++) {
        const int step = (uint8_t)(reads[i].value - reads[i - 1].value + 128) - 128;

        if (abs(step) > slack)
            return false;
        rose |= step > 0;
        fell |= step < 0;
    }
    return !(rose && fell);
}

static bool give_up_unsettled(struct dq_result *result)
{
    result->link = DQ_LINK_BAD_TIMING;
    result->flaw = DQ_FLAW_UNSETTLED;
    return false;
}

/*
 * A running counter never reads the same twice. But the middle of 2n - 1 reads that run one way
 * lies between two true ones unless n are wrong, which is as sure as n that are equal.
 */
static bool read_byte(struct dq_framer *framer, uint8_t address, uint8_t slack,
                      struct dq_result *result)
{
    struct dq_result reads[MAX_READS];

    for (unsigned count = 1; count <= MAX_READS; count++) {
        const unsigned witnesses = transact(framer, DQ_READ, address, 0, result);

        if (!witnesses)
            return false;
        reads[count - 1] = *result;
        if (run_one_way(reads, count, witnesses, 0))
            return true;
        if (run_one_way(reads, count, 2 * witnesses - 1, slack)) {
            *result = reads[count - witnesses];
            return true;
        }
    }
    return give_up_unsettled(result);
}

/* A low byte counts only if the high byte was the same before and after it. */
static bool read_word(struct dq_framer *framer, const struct dq_step *step,
                      struct dq_result *result)
{
    if (!read_byte(framer, step->address, 0, result))
        return false;
    for (int round = 0; round < MAX_CARRIES; round++) {
        const uint16_t high = result->value;
        struct dq_result low;

        if (!read_byte(framer, step->low_address, DQ_COUNTER_SLACK, result))
            return false;
        low = *result;
        if (!read_byte(framer, step->address, 0, result))
            return false;
        if (result->value == high) {
            result->value = (uint16_t)(high << DQ_BYTE_BITS | low.value);
            result->time_ns = low.time_ns;
            return true;
        }
    }
    return give_up_unsettled(result);
}

/* A chip does not acknowledge a write. That it answers before and after is the best evidence. */
static bool write_blind(struct dq_framer *framer, const struct dq_step *step,
                        struct dq_result *result)
{
    if (!read_byte(framer, FLGS1_ADDRESS, 0, result) ||
        !transact(framer, DQ_WRITE, step->address, step->value, result) ||
        !read_byte(framer, FLGS1_ADDRESS, 0, result))
        return false;
    result->value = step->value;
    return true;
}

static bool write_checked(struct dq_framer *framer, const struct dq_step *step,
                          struct dq_result *result)
{
    for (int round = 0; round < MAX_WRITES; round++) {
        if (!transact(framer, DQ_WRITE, step->address, step->value, result) ||
            !read_byte(framer, step->address, 0, result))
            return false;
        if (abs(result->value - step->value) <= step->slack)
            return true;
    }
    result->not_kept = true;
    return false;
}

static bool run_step(struct dq_framer *framer, const struct dq_step *step, struct dq_result *result)
{
    switch (step->operation) {
    case DQ_READ:
        return read_byte(framer, step->address, step->slack, result);
    case DQ_READ_WORD:
        return read_word(framer, step, result);
    case DQ_WRITE:
        return write_blind(framer, step, result);
    case DQ_WRITE_CHECKED:
        return write_checked(framer, step, result);
    case DQ_BREAK:
    case DQ_FRAGMENT:
        break;
    }
    return transact(framer, DQ_BREAK, 0, 0, result);
}

void dq_job_run(struct dq_framer *framer, const struct dq_job *job, struct dq_result *result)
{
    *result = (struct dq_result){0};
    while (result->steps_done < job->step_count && result->steps_done < DQ_MAX_STEPS &&
           run_step(framer, &job->steps[result->steps_done], result))
        result->steps_done++;
    if (result->link != DQ_LINK_OK)
        result->value = 0;
}
