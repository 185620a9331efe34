/* The part of the dut module that keeps `state` as what was read, and no fresher than it is. */
#ifndef DAEMON_BENCH_DUT_SHOW_H
#define DAEMON_BENCH_DUT_SHOW_H

#include "daemon/bench/dut.h"

/* A real chip's register or word is shown as soon as it has been read. */
void dut_show_item(struct dut *dut, const struct dut_moment *moment, struct poll_item item,
                   uint16_t value, int64_t time_ns);
/* `poll.reading` is whole, which alone makes the state valid. */
void dut_show_reading(struct dut *dut, const struct dut_moment *moment);
/* Another host wrote there: withdraws what that may have changed. */
void dut_show_written(struct dut *dut, uint8_t address);
/* Withdraws a reading that no longer stands for the present. */
void dut_show_age(struct dut *dut, const struct dut_moment *moment);

#endif
