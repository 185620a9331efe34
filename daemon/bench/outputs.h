/* The named outputs: their lines, switching them, and dropping them when the interlock says so. */
#ifndef DAEMON_BENCH_OUTPUTS_H
#define DAEMON_BENCH_OUTPUTS_H

#include "daemon/bench/interlock.h"
#include "daemon/bench/journal.h"

/* What a switch is judged by. */
struct output_conditions {
    int64_t time_us;
    const struct limits *limits;
    struct measurements measured;
    /* A calibration is a request, and so must not loosen a limit: both readings have to pass. */
    bool calibrated;
    struct measurements uncalibrated;
};

struct outputs {
    unsigned count;
    struct output_state states[MAX_BENCH_OUTPUTS];
    bool changed; /* set by every switching, for the owner to clear */

    struct output_wiring {
        const struct output_kind *kind;
        enum output_role role;
        bool leased; /* the lease's holder switched it on by hand */
    } wirings[MAX_BENCH_OUTPUTS];
    const char *gpio_chip;
    struct journal *journal;
    int64_t power_off_ns;
    int64_t release_ns; /* when to end a press of the chip's DISP, or 0 */
};

/* With `model_power`, there is always a charger and a load, and neither drives a line. */
void outputs_init(struct outputs *outputs, const struct settings *settings, bool model_power,
                  struct journal *journal);
/* Opens the lines that are not yet open, off. */
void outputs_open(struct outputs *outputs);
void outputs_close(struct outputs *outputs);

int outputs_set(struct outputs *outputs, unsigned index, bool on, bool leased,
                const struct output_conditions *conditions, struct error *error);
/* Drops what the interlock forbids. True if it dropped one. */
bool outputs_enforce(struct outputs *outputs, const struct output_conditions *conditions);
void outputs_drop_all(struct outputs *outputs, const char *reason);
void outputs_drop_leased(struct outputs *outputs, const char *reason);
/* Which of the charger and the load is on. */
enum output_role outputs_power(const struct outputs *outputs);
/* When that one's time is up, or NEVER. */
int64_t outputs_deadline_us(const struct outputs *outputs, const struct limits *limits);

/* Pulls a real chip's DISP pin, until outputs_release_button() finds that it has been long enough.
 */
int outputs_press_button(struct outputs *outputs, int64_t now_ns, struct error *error);
void outputs_release_button(struct outputs *outputs, int64_t now_ns);

/* For a handler of a fatal signal only: drives every line off, and changes no state. */
void outputs_drop_lines_now(void);

#endif
