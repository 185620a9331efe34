/* From frames to jobs: retries, read-back and carries. */
#include "hal/dq/master.h"

#include <stdlib.h>

#include "hal/clock.h"

#define MAX_FAULTS 3       /* attempts that the chip or the wire may spoil */
#define MAX_LATE 10        /* and those that this thread's own lateness may */
#define MAX_WRITES 3       /* of a value that does not hold */
#define MAX_CARRIES 8      /* a real counter needs 2 rounds at most */
#define FLGS1_ADDRESS 0x01 /* every chip has it, and reading it changes nothing */

/* Leaves the link, and for a read the value and its time, in `result`. */
static bool transact(struct dq_master *master, enum dq_operation operation, uint8_t address,
                     uint8_t value, struct dq_result *result)
{
    unsigned faults = 0, late = 0;

    result->link = DQ_LINK_BAD_TIMING;
    while (faults < MAX_FAULTS && late < MAX_LATE && !master->stopping) {
        struct dq_frame frame = {.operation = operation, .address = address, .value = value};

        if (!dq_master_frame(master, &frame)) {
            late++;
            continue;
        }
        result->link = frame.link;
        if (frame.link == DQ_LINK_OK) {
            result->value = frame.value;
            result->time_ns = frame.start_ns + frame.edge_us[frame.host_edge_count - 1] * NS_PER_US;
            return true;
        }
        faults++;
    }
    return false;
}

static bool read_byte(struct dq_master *master, uint8_t address, struct dq_result *result)
{
    return transact(master, DQ_READ, address, 0, result);
}

/* A low byte counts only if the high byte was the same before and after it. */
static bool read_word(struct dq_master *master, const struct dq_step *step,
                      struct dq_result *result)
{
    if (!read_byte(master, step->address, result))
        return false;
    for (int round = 0; round < MAX_CARRIES; round++) {
        const uint16_t high = result->value;
        struct dq_result low;

        if (!read_byte(master, step->low_address, result))
            return false;
        low = *result;
        if (!read_byte(master, step->address, result))
            return false;
        if (result->value == high) {
            result->value = (uint16_t)(high << DQ_BYTE_BITS | low.value);
            result->time_ns = low.time_ns;
            return true;
        }
    }
    result->link = DQ_LINK_BAD_TIMING;
    return false;
}

/* A chip does not acknowledge a write. That it answers before and after is the best evidence. */
static bool write_blind(struct dq_master *master, const struct dq_step *step,
                        struct dq_result *result)
{
    if (!read_byte(master, FLGS1_ADDRESS, result) ||
        !transact(master, DQ_WRITE, step->address, step->value, result) ||
        !read_byte(master, FLGS1_ADDRESS, result))
        return false;
    result->value = step->value;
    return true;
}

static bool write_checked(struct dq_master *master, const struct dq_step *step,
                          struct dq_result *result)
{
    for (int round = 0; round < MAX_WRITES; round++) {
        if (!transact(master, DQ_WRITE, step->address, step->value, result) ||
            !read_byte(master, step->address, result))
            return false;
        if (abs(result->value - step->value) <= step->slack)
            return true;
    }
    result->not_kept = true;
    return false;
}

static bool run_step(struct dq_master *master, const struct dq_step *step, struct dq_result *result)
{
    switch (step->operation) {
    case DQ_READ:
        return read_byte(master, step->address, result);
    case DQ_READ_WORD:
        return read_word(master, step, result);
    case DQ_WRITE:
        return write_blind(master, step, result);
    case DQ_WRITE_CHECKED:
        return write_checked(master, step, result);
    case DQ_BREAK:
        break;
    }
    return transact(master, DQ_BREAK, 0, 0, result);
}

void dq_master_job(struct dq_master *master, const struct dq_job *job, struct dq_result *result)
{
    *result = (struct dq_result){0};
    while (result->steps_done < job->step_count && result->steps_done < DQ_MAX_STEPS &&
           run_step(master, &job->steps[result->steps_done], result))
        result->steps_done++;
    if (result->link != DQ_LINK_OK)
        result->value = 0;
}
