/*
 * The whole bench, which only the coordinator sees. Its files stand below in the order of their
 * calls: each uses only those before it, and the modules in the folder above.
 */
#ifndef DAEMON_BENCH_COORDINATOR_STATE_H
#define DAEMON_BENCH_COORDINATOR_STATE_H

#include "daemon/bench/bench.h"
#include "daemon/bench/bench_clock.h"
#include "daemon/bench/dates.h"
#include "daemon/bench/dut.h"
#include "daemon/bench/emu.h"
#include "daemon/bench/lamps.h"
#include "daemon/bench/outputs.h"
#include "daemon/bench/recorder.h"
#include "daemon/bench/source.h"
#include "daemon/bench/stimulus.h"
#include "daemon/bench/temperature.h"
#include "hal/thread.h"

struct bench {
    const struct settings *settings;
    struct store *store;
    struct thread thread;
    bench_write_guard *guard;
    void *guard_context;

    /* Other threads use these three too. */
    struct mailbox mailbox;
    struct journal journal;
    struct recent recent;

    struct bench_clock clock;
    struct model model;
    struct calibration calibration;
    struct source source;
    struct stimulus stimulus;
    struct temperature temperature;
    struct outputs outputs;
    struct lamps lamps;
    struct emu emu;
    struct dut dut;
    struct compare *compare;
    struct recorder recorder;

    /* The coordinator's own. */
    uint64_t setup_number;
    struct pack pack;
    struct {
        bool active; /* `pack` is a log's, for as long as the setup keeps this number */
        uint64_t setup_number;
        struct pack own;
    } stand_in;
    struct limits limits;
    struct inputs_state inputs;
    struct chart_span unseen; /* inputs since the last entry in the history */
    enum compare_verdict judged;
    int64_t garbled_ns; /* since when the chip's replies have been, or 0 */
    struct {
        int64_t us, ns; /* the bench's time, and the machine's */
    } answering;        /* when the link last had no problem */
    int64_t unwatched_us;
    struct run_state run;
    struct error run_failure; /* the stimulus stopped under this scenario; else its text is "" */
    struct {
        bool changed; /* by the run */
        struct sim_chip_errors errors;
        enum dq_sim_fault wire;
    } faults_before_run;
    struct lease lease;
    bool lease_held; /* when last looked at */
    struct date started;
    bool restored; /* the emulation goes on from the state of `restored_from` */
    struct date restored_from;
    bool state_changed, lease_changed;
    int64_t saved_ns;
    struct store_status store_status;
    struct snapshot shown;
};

typedef int command_handler(struct bench *bench, struct command *command);

/* gauges.c: changes to the emulation, with all that must hear of them. */
/* These two are for the emulation alone, and the next for a write that the chip has taken too. */
void gauges_write(struct bench *bench, uint8_t address, uint8_t value);
void gauges_reset(struct bench *bench);
void gauges_write_too(struct bench *bench, uint8_t address, uint8_t value);
void gauges_take_slave_writes(struct bench *bench);
void gauges_restart_compare(struct bench *bench, enum compare_origin origin);

/* setup.c: the pack on the bench, and the chip that is emulated. */
/* Refuses a pack whose voltage this bench cannot tell. */
int setup_admit_pack(const struct bench *bench, const struct pack *pack, struct error *error);
/* `sim_chip` is for a chip that is not real; the two agree if the pointers are the same. */
void setup_install(struct bench *bench, const struct pack *pack, const struct bq_gauge *emu,
                   const struct bq_gauge *sim_chip);
/* Another pack round the gauge as it is. */
void setup_rewire(struct bench *bench, const struct pack *pack);
void setup_power_on(struct bench *bench, const struct pack *pack,
                    const struct gauge_request *gauge);
/* The same, for the pack that goes with this gauge. */
void setup_choose_gauge(struct bench *bench, const struct gauge_request *gauge);
void setup_choose_pack(struct bench *bench, const struct pack *pack);
/* Changes what is really on the simulated bench; the first says whether its chip would start anew.
 */
bool setup_replaces_chip(const struct bench *bench, const struct simulation_request *request);
void setup_simulate(struct bench *bench, const struct simulation_request *request);

/* replay.c: the pack and the gauge that a log brings. */
command_handler replay_start;
/* Takes a state that the log has come to, or gives the bench its own pack back after the log. */
void replay_follow(struct bench *bench);

static inline bool stand_in_is_on_bench(const struct bench *bench)
{
    return bench->stand_in.active && bench->stand_in.setup_number == bench->setup_number;
}

static inline struct pack_wiring stand_in_own_wiring(const struct bench *bench)
{
    return (stand_in_is_on_bench(bench) ? &bench->stand_in.own : &bench->pack)->wiring;
}

/* judge.c: serves the chip, and compares each reading. */
void judge_service(struct bench *bench);

/* record.c: the history, and a run's rows and events. */
void record_history(struct bench *bench);
void record_run(struct bench *bench);

/* timeline.c */
struct output_conditions timeline_conditions(const struct bench *bench);
/* Takes the bench as far through time as its source knows, or its clock wants. */
void timeline_run(struct bench *bench, int64_t now_ns);
/* Brings all that follows from the inputs and the gauges up to date. */
void timeline_observe(struct bench *bench);
/* When timeline_run() next has work. */
int64_t timeline_wake_ns(struct bench *bench, int64_t now_ns);

/* persist.c */
int persist_restore(struct bench *bench, struct error *error);
/* Queues what has changed for the store, and now and then the gauges anyway. True for a change. */
bool persist_save(struct bench *bench, int64_t now_ns);

/* review.c: problems that no module can see alone, and a time of day that jumps. */
void review_bench(struct bench *bench);

/* publish.c */
struct capabilities publish_capabilities(const struct bench *bench);
void publish_snapshot(struct bench *bench, bool running);

/* run.c */
command_handler run_claim, run_begin, run_begin_step, run_wait, run_stop, run_end;
/* A scenario cannot go on once its stimulus has stopped. */
void run_watch_stimulus(struct bench *bench, bool was_stopped);
int run_refuse(const struct bench *bench, struct error *error);

/* dispatch.c */
void dispatch_command(struct bench *bench, struct command *command);
/* Acts on the end of a lease. */
void dispatch_watch_lease(struct bench *bench, int64_t now_ns);

#endif
