/*
 * A bare chip whose SR and SB can be set, and the moves that procedures on it are made of.
 *
 * The first operation that fails sets `failed`. From then on nothing is done and reads give 0, so a
 * procedure need only look at `failed` in its loops, and its caller before believing it.
 */
#ifndef LIB_BARE_PROBE_H
#define LIB_BARE_PROBE_H

#include "gauge/choices.h"

/* Longer than any healthy chip takes to look at SB, or to refresh its flags. */
#define PROBE_NOTICE_S 3.4
/* Enough counts to be a valid charge, with any healthy gain and the stimulus's timing. */
#define PROBE_VALID_COUNTS 330
#define PROBE_SILENT (-1)

/* What the bench measured, which is never quite what was asked for. */
struct probe_look {
    double time_s;
    double sr_uv, sb_uv;
    double sr_uvs; /* the integral of SR */
    double gap_s;  /* all the time in which the bench did not measure */
};

/* Each takes whatever time it takes, and returns 0, or -1 with the reason kept by the context. */
struct probe_ops {
    int (*set)(void *context, double sr_uv, double sb_uv); /* returns once they have settled */
    int (*wait)(void *context, double seconds);
    /* With `may_be_silent`, no reply is PROBE_SILENT and no failure. */
    int (*read)(void *context, uint8_t address, bool may_be_silent, int *value);
    int (*read_word)(void *context, const struct bq_word *word, int *value);
    int (*write)(void *context, uint8_t address, uint8_t value); /* kept by the chip or not */
    int (*reset)(void *context);
    struct probe_look (*look)(void *context);
    void (*tell)(void *context, const char *doing);
};

/* Starts as zeros. */
struct probe_tries {
    int count;
    double began_s, gap_s;
    bool spoiled;
};

enum direction { CHARGE = -1, DISCHARGE = 1 };

struct probe {
    const struct probe_ops *ops;
    void *context;
    const struct bq_chip *chip; /* and its straps, as configured */
    struct bq_straps straps;
    double least_sr_uv, most_sr_uv; /* that the stimulus can give */

    /* probe_begin() sets the rest. */
    struct bq_config config;
    bool failed;
    unsigned temp_step;           /* the chip's own, at the last probe_start() */
    double asked_uv, asked_sb_uv; /* the first is positive in discharge, as all sizes are here */
    double changed_s;             /* when that was asked for */
    double deadline_s;            /* for trying a thing again; a procedure may set it */
    int written_lmd;              /* by the last probe_start() */
    struct bq_registers before;
};

/* Comes to rest, and notes the registers that probe_end() puts back. Writes nothing. */
void probe_begin(struct probe *probe);
/* Comes to rest and puts them back, even after a failure. False if it could not. */
bool probe_end(struct probe *probe);
/* Why the chip cannot be the configured one, from reading alone; or NULL. */
const char *probe_misfit(struct probe *probe);

double probe_time_s(struct probe *probe);
/* With SR and its integral positive in discharge. */
struct probe_look probe_look(struct probe *probe);
/*
 * For `while (probe_again(probe, &tries))` round what a gap in the measurements would spoil: true
 * at first, and again after a gap. With too many, or past the deadline, it sets `spoiled`.
 */
bool probe_again(struct probe *probe, struct probe_tries *tries);
void probe_wait(struct probe *probe, double seconds);
void probe_wait_until(struct probe *probe, double time_s);
/* Waits, and returns the mean SR meanwhile. */
double probe_wait_mean_uv(struct probe *probe, double seconds);

/* A register's used bits. */
int probe_read(struct probe *probe, enum bq_register_id id);
int probe_read_address(struct probe *probe, uint8_t address);
int probe_read_word(struct probe *probe, enum bq_register_id high);
bool probe_flag(struct probe *probe, unsigned flags1_bit);
void probe_write(struct probe *probe, enum bq_register_id id, unsigned value);
void probe_reset(struct probe *probe);

void probe_set_sr(struct probe *probe, double discharge_uv);
/* False if it took more than one try, so that the chip may have seen a small current. */
bool probe_rest(struct probe *probe);
/* Also gives the chip time to notice. */
void probe_set_sb(struct probe *probe, double sb_uv);
double probe_healthy_sb_uv(const struct probe *probe); /* sets no flag */
double probe_empty_sb_uv(const struct probe *probe);   /* surely below EDV and EDVF */
/* The largest size that both the stimulus and the chip's sense range allow. */
double probe_most_uv(const struct probe *probe, enum direction direction);

/* At rest and just reset, with DMF and VTS at their defaults, and with this LMD and NACH. */
void probe_start(struct probe *probe, unsigned lmd, unsigned nach);
/* What a typical chip counts for each uV x s; of discharge, in the lowest band. */
double probe_counts_per_uvs(const struct probe *probe, enum direction direction);
/* The pace of probe_flow(), in the slower direction. */
double probe_brisk_counts_per_s(const struct probe *probe);
/* Starts a brisk current, and returns when about `counts` will have passed, leaving it on. */
void probe_flow(struct probe *probe, enum direction direction, double counts);
/* The same, and then rests. Returns what a typical chip counts for what was measured. */
double probe_move(struct probe *probe, enum direction direction, double counts);
/* From probe_start() with NACH at `lmd`, through a valid charge: full in every sense. */
void probe_start_full(struct probe *probe, unsigned lmd);
/* The longest that a healthy chip at rest keeps this NAC; infinite with self-discharge off. */
double probe_self_count_s(const struct probe *probe, unsigned nac);

#endif
