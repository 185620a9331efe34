/* The whole bench at one moment, as plain data that any thread may keep. */
#ifndef DAEMON_BENCH_SNAPSHOT_H
#define DAEMON_BENCH_SNAPSHOT_H

#include "daemon/bench/lease.h"
#include "daemon/bench/readout.h"
#include "daemon/bench/simulation.h"
#include "daemon/settings/settings.h"
#include "daemon/storage/store.h"
#include "hal/dac/servo.h"
#include "hal/dq/host.h"
#include "hal/dq/slave.h"
#include "hal/sim/chip.h"
#include "lib/compare/compare.h"

#define RUN_NAME_SIZE 128
#define REASON_SIZE 240
#define MAX_BENCH_OUTPUTS (MAX_OUTPUTS + 2)
#define ASSUMED_TEMP_MC 25000
#define NEVER INT64_MAX
/* How long a register that was overheard is shown on its own. */
#define OVERHEARD_LASTS_NS INT64_C(60000000000)

static inline int64_t time_earlier(int64_t one, int64_t other)
{
    return one < other ? one : other;
}

/* What this bench's source, stimulus and link can do. Ask this, and not whether it is simulated. */
struct capabilities {
    bool measure;    /* it can know SR and SB */
    bool set_pins;   /* it can hold SR and SB, and play a log */
    bool swap_pack;  /* powering on another chip makes a pack that has it */
    bool set_clock;  /* its time is not real time */
    bool race_clock; /* nor does its chip live in real time, so any speed will do */
    bool set_faults; /* its chip is not real: it takes faults, and no write can harm it */
};

/* Where a simulated source's values come from, unless they are held. */
enum pack_mode { PACK_CYCLE, PACK_OUTPUTS, PACK_REPLAY };
enum input { INPUT_SR, INPUT_SB, INPUT_TEMP, INPUT_COUNT };

struct inputs_state {
    bool simulated;
    bool ok; /* without it, SR and SB mean nothing */
    bool clipped;
    bool takes_instants; /* a sample is a moment, and not the mean over its time */
    double age_s;        /* NAN before the first good sample */
    struct bq_inputs pins;
    enum temp_source temp_source;
    bool temp_known; /* without it, `pins` holds an assumed or old temperature */
    bool temp_protected;
    double average_sr_uv;
    double sr_integral_uvs;
    int64_t gap_us; /* time without inputs, since the first good sample */
    enum pack_mode mode;
    bool held[INPUT_COUNT];
    int64_t replay_at_us, replay_length_us;
    struct front_end front_end;
    bool calibrated;
    struct sampler_status sampler;
    int64_t sampled_ns;
};

/* Of a DAC that drives SR and SB. */
struct stimulus_state {
    bool present; /* without it, the rest means nothing */
    struct loop_range ranges[DAC_PIN_COUNT];
    struct servo_status servo;
};

struct device_state {
    bool valid; /* without it, the rest means nothing */
    struct bq_registers registers;
    enum bq_led leds[BQ_MAX_LEDS];
    bool empty;
    double counts_per_s; /* how fast NAC has moved lately, or NAN */
};

struct dut_state {
    bool present, simulated;
    const char *via; /* "sim", "gpio", "serial" or "listen" */
    bool overhears;  /* it cannot be asked, and only some of its registers may be known */
    bool instant; /* reading it takes no time, and a reading stands until the bench's time moves */
    bool own_slave; /* the daemon's slave gave every answer of the last pass */
    enum dq_link link;
    struct device_state device;
    double age_s;           /* of the oldest register; NAN before the first pass */
    int64_t read_ns;        /* when that was read */
    int64_t lasts_ns;       /* how old that may grow: longer on a link whose passes are slow */
    int64_t aged_ns;        /* the moment that `age_s` is of */
    struct readout readout; /* unless it is instant */
    struct dq_spans timing; /* of a real wire, where it can be seen, since the chip was installed */
    struct sim_chip_errors errors;
    enum dq_sim_fault wire_fault;
    struct dq_host_stats stats;
};

struct output_state {
    char name[OUTPUT_NAME_SIZE];
    struct gpio_spec line;
    bool simulated; /* it drives the model, and no line */
    bool on, tripped;
    char reason[REASON_SIZE]; /* why it went off by itself, or "" */
    int64_t on_since_us;
    unsigned trips; /* since the daemon started; the last was for this reason, at this time: */
    char trip_reason[REASON_SIZE];
    int64_t trip_us;
};

struct run_state {
    bool active, exclusive, is_scenario, stopping;
    int64_t id; /* 0 while it is being set up */
    char name[RUN_NAME_SIZE];
    int64_t began_us;
    unsigned step, step_count; /* `step` counts from 1 */
};

enum problem {
    PROBLEM_INPUTS,
    PROBLEM_ADC,
    PROBLEM_TEMPERATURE,
    PROBLEM_LINK,
    PROBLEM_SLAVE,
    PROBLEM_OUTPUTS,
    PROBLEM_LEDS,
    PROBLEM_REALTIME,
    PROBLEM_STORE,
    PROBLEM_EMULATION,
    PROBLEM_STIMULUS,
    PROBLEM_COUNT
};

struct snapshot {
    uint64_t sequence;
    int64_t taken_ns;
    bool alive;                      /* the bench's thread, and the ADC's, are running */
    const struct settings *settings; /* they never change */
    struct capabilities can;
    double started_unix_s;
    bool date_known; /* without it, that and the lease's date are guesses */
    int64_t time_us;
    double speed;
    uint64_t setup_number; /* it rises with each change of the pack or the gauge */
    struct pack pack;
    struct pack_wiring own_wiring; /* of the pack, or of the one that a log stands in for */
    struct limits limits;
    struct simulation simulation; /* this and the next, with can.swap_pack; no job may look */
    struct simulation_truth truth;
    struct inputs_state inputs;
    struct stimulus_state stimulus;
    struct bq_gauge gauge; /* the emulation */
    struct device_state emu;
    double restart_gap_s; /* how old the state was that it was restored from; NAN if none, or
                             unknown */
    struct dut_state dut;
    bool has_slave;
    struct dq_slave_stats slave;
    struct compare_report compare;
    int64_t unwatched_us; /* all of the bench's time that has passed with no verdict */
    unsigned output_count;
    struct output_state outputs[MAX_BENCH_OUTPUTS];
    struct run_state run;
    struct lease lease;
    struct store_status store;
    char problems[PROBLEM_COUNT][ERROR_TEXT_SIZE]; /* "" where there is none */
};

/* Each ends with NULL. */
extern const char *const problem_names[];
extern const char *const pack_mode_names[];
extern const char *const wire_fault_names[];

/* Its display, as this gauge has it. */
void device_state_show(struct device_state *device, const struct bq_gauge *gauge);
/* A bit for each register that may be shown, by its id; and how old such a register is. */
uint32_t dut_state_shown(const struct dut_state *dut);
double dut_state_age_s(const struct dut_state *dut, uint8_t id);
/* Refuses a chip that is not there, or cannot be asked. */
int dut_state_require(const struct dut_state *dut, struct error *error);

/* Brings the ages up to `now_ns`, and withdraws measurements that have grown too old. */
void snapshot_age(struct snapshot *snapshot, int64_t now_ns);
int snapshot_require_chip(const struct snapshot *snapshot, struct error *error);
/* The output's index, or -1 with an error that lists them. */
int snapshot_find_output(const struct snapshot *snapshot, const char *name, struct error *error);
/* Makes its gauge and its pack what they will be once that chip has been powered on. */
void snapshot_power_on(struct snapshot *snapshot, const struct bq_chip *chip,
                       const struct bq_straps *straps);
/* What answers the host is no real chip: it is simulated, or the daemon's own slave. */
bool snapshot_dut_is_imitated(const struct snapshot *snapshot);
/* The type of the simulated chip, faults aside. */
const struct bq_chip *snapshot_simulated_chip(const struct snapshot *snapshot);
double snapshot_mah_per_count(const struct snapshot *snapshot);
double snapshot_current_ma(const struct snapshot *snapshot, double sr_uv);
double snapshot_cell_v(const struct snapshot *snapshot);

#endif
