/*
 * The bench's end of the wire to a chip. It runs one job at a time, on GPIO lines, a serial adapter
 * or a simulated wire, or it only overhears another host. All functions here belong to one calling
 * thread, and none waits for the wire.
 */
#ifndef HAL_DQ_HOST_H
#define HAL_DQ_HOST_H

#include "hal/dq/job.h"
#include "hal/dq/wiring.h"
#include "lib/dq/words.h"

#define DQ_KEPT_FRAMES 64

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
/* The adapter may come and go: while it is missing, jobs end as DQ_LINK_NO_DEVICE. */
struct dq_host *dq_host_open_serial(const char *path, int wake_fd, struct error *error);
/* It takes no jobs, and its line is never an output. `wake_fd` is signalled after each frame. */
struct dq_host *dq_host_open_listener(const char *gpio_chip, struct gpio_spec line, int wake_fd,
                                      struct error *error);
/*
 * A simulated job takes no real time: its result is there when dq_host_start() returns. Its frames
 * keep their true lengths, so on a fast bench their start_ns runs ahead of the clock.
 */
struct dq_host *dq_host_open_sim(const struct dq_sim_chip *chip, struct error *error);
/* Other kinds ignore it. */
void dq_host_set_sim_fault(struct dq_host *host, enum dq_sim_fault fault);
/* Lets go of the wire. Takes NULL. */
void dq_host_close(struct dq_host *host);

/* Only while no job is running, that is, after the last one's result was taken. */
void dq_host_start(struct dq_host *host, const struct dq_job *job);
bool dq_host_take_result(struct dq_host *host, struct dq_result *result);
/* The oldest frame not yet taken. Take them after each job; the host keeps DQ_KEPT_FRAMES. */
bool dq_host_take_frame(struct dq_host *host, struct dq_frame *frame);
void dq_host_get_stats(const struct dq_host *host, struct dq_host_stats *stats);
/* What went wrong with the last result, and what to check, in sentences. Returns -1. */
int dq_host_explain(const struct dq_host *host, const struct dq_result *result,
                    struct error *error);

#endif
