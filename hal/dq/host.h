/*
 * The DQ host. It runs one job at a time, on GPIO lines from a real-time thread of its own, or on
 * a simulated wire. All functions here belong to one calling thread, and none waits for the wire.
 */
#ifndef HAL_DQ_HOST_H
#define HAL_DQ_HOST_H

#include "hal/dq/wiring.h"

#define DQ_MAX_STEPS 4
#define DQ_MAX_EDGES 40

enum dq_link { DQ_LINK_OK, DQ_LINK_NO_REPLY, DQ_LINK_STUCK_LOW, DQ_LINK_BAD_TIMING, DQ_LINK_COUNT };

enum dq_operation {
    DQ_READ,
    DQ_READ_WORD,     /* `address` and `low_address`, with a carry between them settled */
    DQ_WRITE,         /* for a register that cannot be read back */
    DQ_WRITE_CHECKED, /* written, read back, and tried again if it did not hold */
    DQ_BREAK,
};

struct dq_step {
    enum dq_operation operation;
    uint8_t address, low_address;
    uint8_t value; /* to write */
    uint8_t slack; /* how far a counter may have moved on by the time that it is read back */
};

/* The steps run in order, and the first that fails ends the job. */
struct dq_job {
    unsigned step_count;
    struct dq_step steps[DQ_MAX_STEPS];
};

struct dq_result {
    enum dq_link link;
    bool not_kept;       /* the link is fine, but a checked write read back as `value` */
    unsigned steps_done; /* the job succeeded if this is its step_count */
    uint16_t value;      /* of the last step: what was read, or read back */
    int64_t time_ns;     /* when the chip gave that value, on clock_now_ns()'s scale */
};

/* One attempt on the wire, good or bad. */
struct dq_frame {
    int64_t start_ns;            /* on clock_now_ns()'s scale; frames never overlap */
    enum dq_operation operation; /* DQ_READ, DQ_WRITE or DQ_BREAK */
    enum dq_link link;
    uint8_t address;
    uint8_t value; /* of a read, only if `link` is DQ_LINK_OK */
    uint8_t edge_count;
    uint8_t host_edge_count;       /* these come first; the rest are the chip's */
    int32_t edge_us[DQ_MAX_EDGES]; /* from start_ns: falling, rising, falling, ... */
};

struct dq_host_stats {
    bool realtime;
    uint64_t frames[DQ_LINK_COUNT]; /* attempts, by how they ended */
    uint64_t abandoned;             /* frames given up because the host's own edge was late */
    uint32_t worst_latency_us;      /* the latest that the thread has woken */
};

/* Wiring faults, for the simulated wire. */
enum dq_sim_fault { DQ_SIM_HEALTHY, DQ_SIM_UNPLUGGED, DQ_SIM_STUCK_LOW, DQ_SIM_CUT_REPLIES };

/* The far end of a simulated wire. The slave's own code decodes the edges and calls these. */
struct dq_sim_chip {
    uint8_t (*read)(void *context, uint8_t address);
    void (*write)(void *context, uint8_t address, uint8_t value);
    void *context;
};

struct dq_host;

/* The eventfd `wake_fd` is signalled when a job has ended. */
struct dq_host *dq_host_open_gpio(const char *gpio_chip, const struct dq_wiring *wiring,
                                  int wake_fd, struct error *error);
/*
 * A simulated job takes no real time: its result is there when dq_host_start() returns. Its frames
 * keep their true lengths, so on a fast bench their start_ns runs ahead of the clock.
 */
struct dq_host *dq_host_open_sim(const struct dq_sim_chip *chip, struct error *error);
void dq_host_set_sim_fault(struct dq_host *host, enum dq_sim_fault fault);
/* Lets go of the wire. Takes NULL. */
void dq_host_close(struct dq_host *host);

/* Only while no job is running, that is, after the last one's result was taken. */
void dq_host_start(struct dq_host *host, const struct dq_job *job);
bool dq_host_take_result(struct dq_host *host, struct dq_result *result);
/* The oldest frame not yet taken. Take them after each job; the host keeps 64. */
bool dq_host_take_frame(struct dq_host *host, struct dq_frame *frame);
void dq_host_get_stats(const struct dq_host *host, struct dq_host_stats *stats);

const char *dq_link_name(enum dq_link link);   /* "ok", "no_reply", "stuck_low", "bad_timing" */
const char *dq_link_advice(enum dq_link link); /* a sentence: what it means, and what to check */

#endif
