/* From frames to jobs: retries, second reads, read-back and carries, on any kind of wire. */
#ifndef HAL_DQ_JOB_H
#define HAL_DQ_JOB_H

#include <stdatomic.h>

#include "gauge/dq_frame.h"
#include "hal/ring.h"

#define DQ_MAX_STEPS 4
#define DQ_MAX_WITNESSES 3
/* How far the low byte of a counter can move from one read to the next. */
#define DQ_COUNTER_SLACK 48

struct dq_step {
    enum dq_operation operation;
    uint8_t address, low_address;
    uint8_t value; /* to write */
    uint8_t slack; /* how far a counter may have moved on by the time that it is read again */
};

/* The steps run in order, and the first that fails ends the job. */
struct dq_job {
    unsigned step_count;
    struct dq_step steps[DQ_MAX_STEPS];
};

struct dq_result {
    enum dq_link link;
    enum dq_flaw flaw; /* with `bits`, as in the frame that failed */
    uint8_t bits;
    bool not_kept;       /* the link is fine, but a checked write read back as `value` */
    unsigned steps_done; /* the job succeeded if this is its step_count */
    uint16_t value;      /* of the last step: what was read, or read back */
    int64_t time_ns;     /* when the chip gave that value, on clock_now_ns()'s scale */
};

struct dq_host_stats {
    bool realtime;
    uint64_t frames[DQ_LINK_COUNT]; /* attempts, by how they ended */
    uint64_t abandoned;             /* frames given up because this machine ran late */
    uint32_t worst_latency_us;      /* the latest that the thread has woken */
    uint32_t baud, echo_us; /* a serial adapter's rate, and its last frame's slowest echo; or 0 */
};

/* Whatever can put one frame on a wire. */
struct dq_framer {
    /*
     * One attempt at the operation, address and value in `frame`, whose other fields are zero.
     * Returns how many reads must agree before a value from this one is believed: 1 or more.
     */
    unsigned (*attempt)(struct dq_framer *framer, struct dq_frame *frame);
    struct ring *frames;  /* every attempt goes here, while there is room */
    atomic_bool stopping; /* another thread sets it; no further frame begins */
    struct dq_host_stats stats;
};

/* It blocks while it works. */
void dq_job_run(struct dq_framer *framer, const struct dq_job *job, struct dq_result *result);

#endif
