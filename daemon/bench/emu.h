/* The emulation: its gauge, its events, and its face on the slave's wire. */
#ifndef DAEMON_BENCH_EMU_H
#define DAEMON_BENCH_EMU_H

#include "daemon/bench/fixed_points.h"
#include "daemon/bench/journal.h"
#include "daemon/bench/nac_rate.h"

struct emu {
    struct bq_gauge gauge;
    struct device_state device; /* as of emu_show() */
    struct dq_slave *slave;     /* NULL while it is not open */
    struct fixed_points points; /* the gauge follows its own chip's */

    struct journal *journal;
    double mah_per_count;
    struct nac_rate rate;
};

void emu_init(struct emu *emu, struct journal *journal);
/* Replaces the gauge. The pack's wiring gives its counts their mAh. */
void emu_install(struct emu *emu, const struct bq_gauge *gauge, const struct pack_wiring *wiring);
/* Holds the pins for up to `duration_us`, or until an event. Returns the time that passed. */
int64_t emu_step(struct emu *emu, const struct bq_inputs *pins, int64_t duration_us,
                 bool *eventful);
/* Time passed that it could not count. */
void emu_skip(struct emu *emu);
void emu_write(struct emu *emu, uint8_t address, uint8_t value);
void emu_adopt(struct emu *emu, const struct bq_registers *registers);
/* Brings `device` and the slave's answers up to date. Apply the slave's writes first. */
void emu_show(struct emu *emu, int64_t time_us);

/* If the settings have one, and it is not yet open. It signals `wake_fd` after each frame. */
void emu_open_slave(struct emu *emu, const struct settings *settings, int wake_fd);
void emu_close_slave(struct emu *emu);
/* The oldest write from the slave's host that has not been taken. */
bool emu_take_write(struct emu *emu, struct bq_write *write);
bool emu_take_frame(struct emu *emu, struct dq_frame *frame);
struct dq_slave_stats emu_slave_stats(const struct emu *emu);

#endif
