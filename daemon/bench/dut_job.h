/* A user's request as a job for the DQ host, and its failure in words. */
#ifndef DAEMON_BENCH_DUT_JOB_H
#define DAEMON_BENCH_DUT_JOB_H

#include "daemon/bench/command.h"

/* For a read, write, reset or break. It uses the table of the request's own chip. */
void dut_job_make(const struct command *command, struct dq_job *job);
struct dq_step dut_job_read_word(const struct bq_chip *chip, const struct bq_word *word);
bool dut_job_writes(const struct command *command);
/* A chip may stay silent after a break, or at an address that it lacks, and yet be there. */
bool dut_job_needs_reply(const struct command *command);

/* Each sets the error, and returns -1. */
int dut_job_explain(const struct command *command, const struct dq_host *host,
                    const struct dq_result *result);
int dut_job_link_error(const struct dq_host *host, const struct dq_result *result,
                       struct error *error);

#endif
