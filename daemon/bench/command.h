/* What other threads can ask of the bench. */
#ifndef DAEMON_BENCH_COMMAND_H
#define DAEMON_BENCH_COMMAND_H

#include "daemon/bench/faults.h"
#include "daemon/bench/snapshot.h"
#include "lib/replay/feed.h"

#define MAX_ADVANCE_S 1e9
#define MAX_QUEUED_ADVANCES 8
#define MAX_QUEUED_DQ_REQUESTS 16

enum target { TARGET_EMU = 1, TARGET_DUT = 2, TARGET_BOTH = TARGET_EMU | TARGET_DUT };

/* Each names the member of struct command's union that it takes, if any. */
enum command_type {
    COMMAND_READ,    /* access: one fresh transaction with the chip */
    COMMAND_REFRESH, /* reads all of the chip's registers, and compares them */
    COMMAND_WRITE,   /* access */
    COMMAND_RESET,   /* access, for its target */
    COMMAND_PRESS,   /* access, for its target */
    COMMAND_BREAK,
    COMMAND_SYNC,
    COMMAND_POWER_ON,       /* gauge */
    COMMAND_FIX_POINTS,     /* gauge, for its chip and points; nothing is powered on */
    COMMAND_SET_PACK,       /* pack; with id 0, the settings' */
    COMMAND_NAME_PACK,      /* pack, for its id and name; nothing else changes */
    COMMAND_SET_INPUTS,     /* inputs */
    COMMAND_SET_FAULTS,     /* faults */
    COMMAND_SET_SIMULATION, /* simulation */
    COMMAND_REPLAY,         /* replay */
    COMMAND_SET_SPEED,      /* speed */
    COMMAND_ADVANCE,        /* duration_us */
    COMMAND_SWITCH,         /* output */
    COMMAND_CALIBRATE,      /* calibration */
    COMMAND_TAKE_LEASE,     /* lease */
    COMMAND_RENEW_LEASE,    /* lease */
    COMMAND_CLAIM_RUN,      /* run: reserves the bench while the store makes room for it */
    COMMAND_BEGIN_RUN,      /* run */
    COMMAND_BEGIN_STEP,     /* step */
    COMMAND_WAIT,           /* duration_us: the run lets this much of the bench's time pass */
    COMMAND_STOP_RUN,       /* run, for its id */
    COMMAND_END_RUN,
    COMMAND_TYPE_COUNT
};

struct access_request {
    enum target target;
    const struct bq_chip *chip; /* whose table gave the address */
    uint8_t address;
    const struct bq_word *word; /* to read in place of `address`, or NULL */
    uint16_t value;             /* to write; afterwards, what was read or read back */
};

struct gauge_request {
    const struct bq_chip *chip;
    struct bq_straps straps;
    bool has_points; /* without it, the chip keeps the open points that were fixed for it */
    struct open_points points;
};

struct inputs_request {
    enum { INPUT_KEEP, INPUT_HOLD, INPUT_RELEASE } action[INPUT_COUNT];
    int32_t value[INPUT_COUNT]; /* in the units of struct bq_inputs */
    int mode;                   /* enum pack_mode, or NOT_CHOSEN */
    int lost;                   /* 0, 1 or NOT_CHOSEN */
};

/* The bench takes over the feed if the command succeeds. */
struct replay_request {
    struct feed *feed;
    int64_t length_us;
    double charge_mah, discharge_mah; /* that the whole log moves */
};

struct output_request {
    unsigned index;
    bool on;
};

struct calibration_request {
    enum { CALIBRATE_ZERO, CALIBRATE_SR, CALIBRATE_SB, CALIBRATE_FORGET } kind;
    double known_uv; /* at the chip's pin */
};

struct lease_request {
    double seconds;     /* 0 gives it back */
    struct lease lease; /* the holder, for taking one; afterwards, the whole lease */
};

struct run_request {
    struct run_state state;
    int64_t period_us;
    int64_t length_us;          /* of a recording that ends by itself, else 0 */
    double speed;               /* of a scenario on the simulated clock; 0 is as fast as it can */
    struct gauge_request gauge; /* to power on first, if it has a chip */
    uint64_t checked_with;      /* the snapshot's setup_number, when the run was checked */
};

struct command {
    enum command_type type;
    char lease_id[LEASE_ID_SIZE]; /* the caller's, or "" */
    bool from_run;
    union {
        struct access_request access;
        struct gauge_request gauge;
        struct pack pack;
        struct inputs_request inputs;
        struct faults_request faults;
        struct simulation_request simulation;
        struct replay_request replay;
        struct output_request output;
        struct calibration_request calibration;
        struct lease_request lease;
        struct run_request run;
        double speed;
        int64_t duration_us;
        unsigned step;
    };
    bool needs_flush; /* afterwards: it changed state that the store has yet to commit */

    /* The bench's own. */
    struct command *next;
    int64_t until_us;
    struct error *error;
    int result;
    bool done;
};

/* A handler's result, beside 0 and -1: it keeps the command, and will finish it later. */
#define COMMAND_PENDING 1

/* All zeros is empty. A command is in one list at a time. */
struct command_list {
    struct command *first, *last;
    unsigned count;
};

void command_list_push(struct command_list *list, struct command *command);
struct command *command_list_pop(struct command_list *list); /* NULL if it is empty */

#endif
