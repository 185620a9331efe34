/* The bench as the API shows it. Each returns a new value. What is not known is null. */
#ifndef DAEMON_HTTP_VIEWS_H
#define DAEMON_HTTP_VIEWS_H

#include "daemon/bench/command.h"

/* views_status.c */
json_t *view_status(const struct snapshot *bench);
json_t *view_inputs(const struct snapshot *bench);
json_t *view_clock(const struct snapshot *bench);
json_t *view_output(const struct snapshot *bench, unsigned index);
json_t *view_outputs(const struct snapshot *bench);
json_t *view_lease(const struct lease *lease); /* never with its id */
json_t *view_problems(const struct snapshot *bench);
json_t *view_calibration(const struct snapshot *bench);

/* views_device.c */
json_t *view_emu(const struct snapshot *bench);
json_t *view_dut(const struct snapshot *bench);
json_t *view_faults(const struct snapshot *bench);

/* views_chip.c */
json_t *view_chip(const struct bq_chip *chip);
json_t *view_gauge(const struct snapshot *bench);
/* With `values`, each register and field has its "value" too. */
json_t *view_registers(const struct bq_chip *chip, const struct bq_registers *values);

/* views_compare.c */
json_t *view_compare(const struct snapshot *bench);
json_t *view_compare_brief(const struct snapshot *bench);

/* views_trace.c */
json_t *view_trace(const struct snapshot *bench, const struct dq_frame *frames, size_t count);

#endif
