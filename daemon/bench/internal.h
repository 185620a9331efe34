/* The bench's state, and what the files in this folder call in one another. */
#ifndef DAEMON_BENCH_INTERNAL_H
#define DAEMON_BENCH_INTERNAL_H

#include <stdatomic.h>

#include "daemon/bench/bench.h"
#include "daemon/bench/nac_rate.h"
#include "daemon/records/history.h"
#include "hal/clock.h"
#include "hal/thermometer.h"
#include "hal/thread.h"
#include "lib/setup/registers.h"

#define NEVER INT64_MAX
#define ASSUMED_TEMP_MC 25000
/* A handler's result, beside 0 and -1: it keeps the command, and will call bench_finish(). */
#define COMMAND_PENDING 1

struct command_list {
    struct command *first, *last;
    unsigned count;
};

/* All that other threads touch. */
struct mailbox {
    pthread_mutex_t lock;
    pthread_cond_t answered, published;
    struct command_list incoming;
    bool closed;
    struct snapshot snapshot;
    _Atomic uint64_t sequence;

    pthread_mutex_t records_lock;
    struct history history;
    struct event events[BENCH_EVENTS_KEPT];
    int64_t event_count;
    struct dq_frame frames[BENCH_FRAMES_KEPT];
    uint64_t frame_count;
};

struct sim_source {
    struct sim_pack pack;
    int32_t held[INPUT_COUNT];
    bool lost;
    int64_t hold_us; /* how much longer the present values stand */
    int64_t seen_us; /* the time of the last good sample */
    struct replay_request replay;
    struct logfile_row row, next_row;
};

struct adc_source {
    struct sampler *sampler;
    int64_t heard_ns; /* the last sample of any kind */
    struct command *calibrating;
    struct running_mean {
        int64_t first_ns, count;
        double sum_uv, square_sum;
    } mean;
};

struct sim_clock {
    int64_t ticked_ns;
    double owed_us; /* under a microsecond, for very low speeds */
    double run_speed;
    struct command_list waiting;
};

struct dut {
    struct dq_host *host;
    struct sim_chip sim;
    bool busy;
    struct command *serving;                  /* whose job is on the wire, or NULL for a poll */
    struct command_list requests;             /* go ahead of the poll */
    struct command_list next_pass, this_pass; /* wait for a whole pass that starts after them */
    unsigned poll_index;
    bool discard; /* the poll on the wire began before something changed */
    bool out_of_date, judge_due;
    struct compare_reading reading;
    int64_t first_read_us, last_read_us; /* of `reading` */
    int64_t shown_us;                    /* of the reading in the snapshot */
    int64_t pass_began_ns, retry_ns, pressed_ns;
    uint64_t pass_slave_reads, pass_host_reads;
    enum compare_verdict judged;
    struct nac_rate rate;
};

struct outputs {
    int64_t power_off_ns;
    int64_t release_ns; /* when to end a press of the chip's DISP, or 0 */
    struct gpio_line *lamps[BQ_MAX_LEDS + 1];
};

struct recorder {
    bool on, wanted, state_changed;
    int64_t period_us, due_us, end_us;
    int64_t counted_us; /* the inputs since the last row: */
    double sr_sum;
    struct chart_span extremes;
};

struct problem_log {
    char logged[ERROR_TEXT_SIZE];
    int64_t logged_ns, announced_ns;
    bool log_open, event_open; /* its start was reported, so its end will be */
};

struct bench {
    const struct settings *settings;
    struct store *store;
    struct thread thread;
    int wake_fd;
    struct mailbox mailbox;

    /* The rest belongs to the bench's thread. */
    struct snapshot now;
    int64_t started_ns;
    struct command_list finished; /* answered once a snapshot shows them */
    struct sim_source sim;
    struct adc_source adc;
    struct sim_clock clock;
    struct thermometer *thermometer;
    int32_t sensor_temp_mc; /* for the interlock, with `sensor_ok` */
    bool sensor_ok;
    struct dut dut;
    struct dq_slave *slave;
    struct compare *compare;
    struct nac_rate emu_rate;
    struct outputs outputs;
    struct recorder recorder;
    struct chart_span unseen; /* inputs since the last entry in the history */
    struct problem_log problem_logs[PROBLEM_COUNT];
    bool state_changed;
    int64_t saved_ns;
};

static inline int64_t least(int64_t one, int64_t other)
{
    return one < other ? one : other;
}

typedef int command_handler(struct bench *bench, struct command *command);

/* mailbox.c */
void list_push(struct command_list *list, struct command *command);
struct command *list_pop(struct command_list *list);
void mailbox_init(struct mailbox *mailbox);
/* False once the bench is to stop. */
bool mailbox_collect(struct mailbox *mailbox, struct command_list *commands);
void mailbox_close(struct bench *bench);
void bench_finish(struct bench *bench, struct command *command, int result);
void bench_fail_all(struct bench *bench, struct command_list *list, const struct error *error);
void bench_publish(struct bench *bench);

/* dispatch.c */
void dispatch(struct bench *bench, struct command *command);

/* records.c */
__attribute__((format(printf, 3, 4))) void bench_event(struct bench *bench, const char *type,
                                                       const char *format, ...);
void records_add_event(struct bench *bench, struct event *event);
void records_add_frames(struct bench *bench);
void records_add_span(struct bench *bench);
void records_clear_history(struct bench *bench);
/* The allowance for NAC, if the last comparison gave one. */
bool records_nac_allowance(const struct bench *bench, int32_t *low, int32_t *high);

/* problems.c: "" clears one. */
void problem_set(struct bench *bench, enum problem problem, const char *text);
void problems_review(struct bench *bench);

/* timeline.c */
/* Holds the present inputs for up to `duration_us`, or until an event. Returns the time passed. */
int64_t timeline_live(struct bench *bench, int64_t duration_us);
/* Time passes with no inputs. */
void timeline_skip(struct bench *bench, int64_t duration_us);
/* Brings all that follows from the inputs and the gauges up to date. */
void timeline_observe(struct bench *bench);

/* sim_clock.c */
void clock_run(struct bench *bench, int64_t now_ns);
void clock_finish_waits(struct bench *bench);
int64_t clock_next_wake_ns(const struct bench *bench, int64_t now_ns);
void clock_cancel_waits(struct bench *bench, bool of_run, const struct error *reason);
bool clock_is_advancing(const struct bench *bench);
command_handler clock_set_speed, clock_advance, clock_wait;

/* sim_source.c */
void sim_fit_pack(struct bench *bench);
void sim_set_mode(struct bench *bench, enum pack_mode mode);
void sim_refresh(struct bench *bench);
void sim_advance(struct bench *bench, int64_t duration_us);
/* Hands every input back to the pack model. */
void sim_release(struct bench *bench, enum pack_mode mode);
command_handler inputs_set;

/* sim_replay.c */
void replay_end(struct bench *bench);
void replay_sample(struct bench *bench, struct sim_pack_sample *sample);
void replay_advance(struct bench *bench, int64_t duration_us);
command_handler replay_start;

/* adc_source.c */
void adc_drain(struct bench *bench, int64_t now_ns);

/* calibration.c */
void calibration_restore(struct bench *bench);
void calibration_take(struct bench *bench, const struct adc_sample *sample);
void calibration_abort(struct bench *bench, const struct error *reason);
command_handler calibration_start;

/* temperature.c */
void temperature_refresh(struct bench *bench, int32_t model_mc);

/* emu.c */
void emu_note_events(struct bench *bench, unsigned events);
void emu_write(struct bench *bench, uint8_t address, uint8_t value);
void emu_reset(struct bench *bench);
void emu_update(struct bench *bench);
void emu_serve_slave(struct bench *bench);
void emu_open_slave(struct bench *bench);
/* Replaces both gauges. They are taken to agree only if the two pointers are the same. */
void emu_install(struct bench *bench, const struct bq_gauge *gauge,
                 const struct bq_gauge *sim_chip);
void emu_power_on(struct bench *bench, const struct gauge_request *request);
void emu_adopt_chip(struct bench *bench);
void emu_restart_compare(struct bench *bench, enum compare_origin origin);
void device_show(struct device_state *device, const struct bq_gauge *gauge);

/* dut.c */
void dut_open(struct bench *bench);
void dut_service(struct bench *bench);
/* Something changed, so the pass that is under way would mix before and after. */
void dut_restart_pass(struct bench *bench);
void dut_note_link(struct bench *bench, enum dq_link link);
int dut_link_error(enum dq_link link, struct error *error);
/* The gauge may not change under requests whose addresses came from its table. */
int dut_require_idle(const struct bench *bench, struct error *error);
void dut_close(struct bench *bench, const struct error *reason);
command_handler dut_enqueue, dut_set_faults;

/* dut_requests.c */
struct dq_step read_word_step(const struct bq_chip *chip, const struct bq_word *word);
void request_to_job(const struct bench *bench, const struct command *command, struct dq_job *job);
int request_conclude(struct bench *bench, struct command *command, const struct dq_result *result);

/* dut_poll.c */
bool poll_next_job(struct bench *bench, struct dq_job *job);
void poll_take_result(struct bench *bench, const struct dq_result *result);
void poll_judge(struct bench *bench);
/* Withdraws the reading and the verdict when they no longer stand for the present. */
void poll_withhold_if_blind(struct bench *bench);

/* outputs.c */
void outputs_init(struct bench *bench);
void outputs_open(struct bench *bench);
bool outputs_is_on(const struct bench *bench, const char *name);
void outputs_drop(struct bench *bench, unsigned index, bool tripped, const char *reason);
void outputs_drop_all(struct bench *bench, const char *reason);
void outputs_release_button(struct bench *bench, int64_t now_ns);
void outputs_close(struct bench *bench);
command_handler outputs_switch, outputs_press;

/* interlock.c */
/* Whether the present inputs forbid this output, and why. */
bool interlock_forbids(const struct bench *bench, const char *name, char reason[REASON_SIZE]);
/* True if it dropped an output. */
bool interlock_enforce(struct bench *bench);
int64_t interlock_deadline_us(const struct bench *bench);

/* lamps.c */
void lamps_open(struct bench *bench);
/* Returns when to call it again, for a blink. */
int64_t lamps_update(struct bench *bench, int64_t now_ns);
void lamps_close(struct bench *bench);

/* run.c */
command_handler run_claim, run_begin, run_begin_step, run_stop, run_end;
int run_refuse(const struct bench *bench, struct error *error);

/* recorder.c */
void recorder_start(struct bench *bench, int64_t period_us, int64_t length_us);
void recorder_count(struct bench *bench, int64_t duration_us);
int64_t recorder_due_us(const struct bench *bench);
/* Takes a row if one is due or wanted. */
void recorder_take(struct bench *bench);
void recorder_finish(struct bench *bench);

/* persist.c */
int persist_restore(struct bench *bench, struct error *error);
void persist_save(struct bench *bench);

#endif
