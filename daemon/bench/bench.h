/*
 * The bench. One thread owns all of its state; any other sends it commands and reads copies.
 */
#ifndef DAEMON_BENCH_BENCH_H
#define DAEMON_BENCH_BENCH_H

#include "daemon/bench/command.h"
#include "daemon/bench/journal.h"
#include "daemon/bench/recent.h"

#define BENCH_EVENTS_KEPT JOURNAL_EVENTS_KEPT
#define BENCH_FRAMES_KEPT RECENT_FRAMES_KEPT

struct bench;

/* Hardware that is missing is no error: the bench says so, and waits for it. */
struct bench *bench_start(const struct settings *settings, struct store *store,
                          struct error *error);
/* Drops the outputs, lets go of the wires, and fails every command from now on. Takes NULL. */
void bench_stop(struct bench *bench);
/* After bench_stop(), once no thread uses it. Takes NULL. */
void bench_free(struct bench *bench);

/* For a handler of a fatal signal only: drives every output off, and changes no state. */
void bench_drop_outputs_now(void);

/* Runs on the caller's thread before each write or reset goes to the chip; -1 refuses that. */
typedef int bench_write_guard(void *context, const struct command *command, struct error *error);
/* Call it before any other thread gives a command. */
void bench_guard_writes(struct bench *bench, bench_write_guard *guard, void *context);

/* Waits until the command is done, and a snapshot shows it. */
int bench_execute(struct bench *bench, struct command *command, struct error *error);

void bench_snapshot(struct bench *bench, struct snapshot *snapshot);
/* The newest snapshot's number. */
uint64_t bench_sequence(struct bench *bench);
/* Waits for a snapshot after number `seen`, or until the deadline. Returns the newest number. */
uint64_t bench_wait(struct bench *bench, uint64_t seen, int64_t deadline_ns);

/* Each copies up to `room`, oldest first, and returns how many. */
size_t bench_events(struct bench *bench, int64_t after_id, struct event *events, size_t room);
size_t bench_frames(struct bench *bench, enum recent_wire wire, struct dq_frame *frames,
                    size_t room); /* the newest */
int64_t bench_last_event(struct bench *bench);
/* The recent past as a new chart, or NULL without memory. The range is cut to what is known. */
json_t *bench_history(struct bench *bench, struct chart_range range);
/* Its charge, energy and means, as a new object. */
json_t *bench_totals(struct bench *bench, struct chart_range range);

#endif
