/*
 * What a step works the bench with while it plays, be it one command or a procedure of hours.
 *
 * Each function that returns an int gives 0, or -1 with the reason in play->message, as when the
 * run was stopped, or an interlock tripped under "stop_on_trip"; the step then returns
 * OUTCOME_ERROR. Each leaves play->now up to date. However a run ends, the bench drops every
 * output, so a step has nothing to unwind.
 */
#ifndef DAEMON_SCENARIOS_PLAY_H
#define DAEMON_SCENARIOS_PLAY_H

#include "daemon/bench/bench.h"
#include "daemon/scenarios/jobs/progress.h"
#include "daemon/scenarios/run_evidence.h"
#include "daemon/scenarios/step.h"
#include "daemon/scenarios/trips.h"

/* What a run may have to say beside any verdict. It has at most one warning of each. */
enum run_warning { WARNING_SWITCHED_OFF, WARNING_DISPLAY, WARNING_COUNT };

struct play {
    struct snapshot now;  /* the bench after the last call */
    struct error message; /* what the step found, or why it could not */
    struct words finding; /* the same in plainer words, if there are any */
    json_t *figures;      /* a step may leave a new object here, for its report's "result" */
    json_t *results;      /* the run's so far; play_result() changes them */
    struct job_progress job;

    /* The runner's. */
    struct bench *bench;
    struct store *store;
    size_t index; /* of the step */
    bool stop_on_trip;
    struct trips trips;
    struct run_evidence evidence;
    struct words warnings[WARNING_COUNT]; /* "" where there is none */
    bool was_on[MAX_BENCH_OUTPUTS];       /* at the last look */
    bool needs_outputs;                   /* as the step's kind says */
    struct words spoilt;                  /* why such a step cannot go on, or "" */
    int64_t unwatched_before_us; /* the bench's count at the run's start, or its last sync */
};

/* For the runner: a run is about to begin, on the bench that play->now shows. */
void play_start(struct play *play, bool stop_on_trip);
/* For the runner: brings play->now up to date, and notes what has happened meanwhile. */
void play_catch_up(struct play *play);
/* An interlock has tripped in this run. */
bool play_has_tripped(const struct play *play);
/* How much of this run, since its last sync or reset of both, has passed with no verdict. */
int64_t play_unwatched_us(const struct play *play);

/* Any command, as the run that owns the bench. */
int play_command(struct play *play, struct command command);
/* Takes over `inputs`, which is as for PUT /inputs. */
int play_set(struct play *play, json_t *inputs);
int play_switch(struct play *play, const char *output, bool on);
/* One fresh transaction with the chip: a register's or a word's name, or any address. */
int play_read(struct play *play, const char *name, int *value);
int play_write(struct play *play, enum target target, const char *name, int byte);
int play_reset(struct play *play, enum target target);
/* Reads all of the chip afresh into play->now, if `target` has it and it may have changed. */
int play_look(struct play *play, enum target target);

/* Lets the bench's time pass: at once on an all-simulated bench, and else in real time. */
int play_wait(struct play *play, int64_t duration_us);
/* How long to wait between looks, in a wait of up to `timeout_us`. */
int64_t play_look_period_us(const struct play *play, int64_t timeout_us);

/* Says in the report what the step is doing now. */
__attribute__((format(printf, 2, 3))) void play_doing(struct play *play, const char *format, ...);
/* The same, for what the user must not miss: it stays in the report, and the client prints it. */
__attribute__((format(printf, 2, 3))) void play_warn(struct play *play, const char *format, ...);
/* For the run's last line, its "warnings" and its report. "" takes that warning back. */
void play_warn_of(struct play *play, enum run_warning subject, const char *text);
/* Takes over `value`, and sets it in the run's "results"; see results.c for the keys. */
void play_result(struct play *play, const char *key, json_t *value);
/* Ends a step with a sentence: `return play_end(play, OUTCOME_FAILED, "The pack is ...")`. */
__attribute__((format(printf, 3, 4))) enum outcome play_end(struct play *play, enum outcome outcome,
                                                            const char *format, ...);

#endif
