/*
 * Judges a chip's registers against the emulation, allowing what the data sheet allows, and keeps
 * its health. It has no clock and no I/O: the bench tells it all that happens, and times are the
 * bench's.
 */
#ifndef LIB_COMPARE_COMPARE_H
#define LIB_COMPARE_COMPARE_H

#include "gauge/bqgauge.h"
#include "lib/compare/odometer.h"
#include "lib/compare/written.h"
#include "lib/health/health.h"

#define COMPARE_TEXT_SIZE 320
#define COMPARE_MAX_READING_SPAN_US 5000000

enum compare_verdict { COMPARE_NO_DATA, COMPARE_MATCH, COMPARE_DIVERGED };

/* How far the bench may be from what the chip sees: the compare.* settings. */
struct compare_allowances {
    double adc_gain_pct;  /* of the bench's own measurements */
    double divider_pct;   /* the chip's SB divider against the bench's */
    double temp_gap_c;    /* the chip's die against the thermometer */
    double chip_supply_v; /* the data sheets allow 1 % more gain error for each volt from 4.25 */
    double sb_dip_pct; /* how far a chopped load may pull SB below the mean that the bench sees */
    /*
     * How early or late the inputs may be against the readings, up to 5 s. It is 0 if each input is
     * the true mean over its time. It is more for a log's rows, or an ADC that takes instants.
     */
    double timing_s;
};

#define COMPARE_DEFAULT_ALLOWANCES ((struct compare_allowances){1, 2, 10, 4.25, 10, 0})
/* The timing_s for an ADC that takes instants, which may alias a ripple. */
#define COMPARE_INSTANTS_TIMING_S 3.0
/* An `sb_uv` that was not measured: it may be anything, but the cells are taken to be in. */
#define COMPARE_SB_UNKNOWN INT32_MIN

/* One pass over the chip's readable registers, each read at its own time. */
struct compare_reading {
    struct bq_registers registers;
    int64_t time_us[BQ_REGISTER_COUNT]; /* within COMPARE_MAX_READING_SPAN_US of the present */
    uint32_t absent; /* bit n: enum bq_register_id n was not read, and is not judged */
};

/* A register, or a 16-bit counter such as NAC in place of its two registers. */
struct compare_row {
    const char *name;
    int32_t emu, dut;
    int32_t low, high; /* the allowance: what a healthy chip may read, for a number */
    uint16_t mask;     /* the bits that were judged; flags that may be either way are left out */
    bool is_number;
    enum compare_verdict verdict;
};

struct compare_divergence {
    int64_t time_us;
    struct bq_inputs inputs;
    bool temp_known; /* or else that of `inputs` is assumed */
    struct compare_row row;
    char explanation[COMPARE_TEXT_SIZE];
};

/* An estimate and how far off it may be. Not `known` until the data can tell. */
struct compare_estimate {
    bool known;
    double value, uncertainty;
};

/* Plain data, for snapshots. */
struct compare_report {
    enum compare_verdict verdict;
    char explanation[COMPARE_TEXT_SIZE]; /* one sentence, for any verdict */
    bool pending; /* no_data only until the next reading: the chip is still being watched */
    unsigned row_count;
    struct compare_row rows[BQ_REGISTER_COUNT];
    bool has_first; /* the first divergence since the last start or sync */
    struct compare_divergence first;
    struct compare_estimate gain_error_pct, offset_error_uv;
    int64_t since_us;    /* the time of the last start or sync */
    double moved_counts; /* charge and discharge since then */
    bool dcr_unknown;
    struct health health;
    struct rate_span counting; /* these two are for compare_offset_between() */
    unsigned counting_breaks;
};

/* What the bench knows of the chip at a start. */
enum compare_origin {
    COMPARE_TOGETHER, /* both have the same whole state, as at a power-on of both */
    COMPARE_SYNCED,   /* the emulation adopted the chip's registers; hidden state is unknown */
    COMPARE_UNSYNCED, /* nothing: the verdict is no_data, and asks for a sync, unless they agree */
    COMPARE_RESET,    /* both were reset over DQ; what the chip has shown of its health is kept */
    COMPARE_REREAD,   /* other open points are fixed: as unsynced, but health keeps all that did not
                         rest on the old */
};

struct compare;

struct compare *compare_new(void); /* NULL without memory */
void compare_free(struct compare *compare);
/* These two outlast compare_start(). The sense resistor only puts the texts in mA and mAh. */
void compare_set_allowances(struct compare *compare, const struct compare_allowances *allowances);
void compare_set_sense_mohm(struct compare *compare, double sense_mohm);

/*
 * Starts afresh from `emu`, and forgets the first divergence, the estimates and health. It allows
 * every choice of the open points that are not fixed in `emu`.
 */
void compare_start(struct compare *compare, const struct bq_gauge *emu, enum compare_origin origin,
                   int64_t now_us);
/* The emulation was advanced by this. `temp_known` is false for an assumed temperature. */
void compare_advance(struct compare *compare, const struct bq_inputs *inputs, bool temp_known,
                     uint64_t duration_us);
/* Time passed with no inputs: the chip went on, and the emulation stood still. */
void compare_skip(struct compare *compare, uint64_t duration_us);
/* The emulation took this write, and so did the chip unless compare_note_one_side() follows. */
void compare_write(struct compare *compare, uint8_t address, uint8_t value);
/* A write reached one side only, or may have. That is a difference, but no fault of the chip's. */
void compare_note_one_side(struct compare *compare, uint8_t address);
/* The same, for a write or a reset that the chip alone took. */
void compare_write_chip(struct compare *compare, uint8_t address, uint8_t value);
void compare_reset_chip(struct compare *compare);
/* What has been written, to be kept across a restart and given back after the first start. */
const struct written *compare_get_written(const struct compare *compare);
void compare_recall_written(struct compare *compare, const struct written *written);
/* Health's link check, which any reading makes good. Other than good, the chip may be changed. */
void compare_note_link(struct compare *compare, enum health_state state, const char *text);
/* The link is down for more than a dropout: nothing is good until the same chip is read again. */
void compare_note_gone(struct compare *compare);
/* The emulation is not of this chip, so health is untested, for this reason. "" ends that. */
void compare_set_aside(struct compare *compare, const char *reason);
/* Judges a reading against the present `emu`. */
void compare_judge(struct compare *compare, const struct bq_gauge *emu,
                   const struct compare_reading *reading);
/* On a bench with no inputs at all: health takes what it can from the reading. */
void compare_judge_alone(struct compare *compare, const struct compare_reading *reading,
                         int64_t now_us);
/* There is no link or there are no inputs: no_data, for this reason, until the next judgement. */
void compare_withhold(struct compare *compare, const char *reason);
const struct compare_report *compare_get_report(const struct compare *compare);
const char *compare_verdict_name(enum compare_verdict verdict); /* "no_data", "match", ... */

enum compare_offset {
    COMPARE_OFFSET_FOUND,
    COMPARE_OFFSET_IN_DEAD_BAND, /* no current flowed, and the chip counted none */
    COMPARE_OFFSET_NOT_COUNTED,  /* a current flowed, and the chip counted none */
    COMPARE_OFFSET_SPOILED,      /* NAC was not free to count all the while */
};

/* The chip's offset, from what it counted between two reports. */
enum compare_offset compare_offset_between(const struct compare_report *before,
                                           const struct compare_report *after,
                                           struct compare_estimate *offset_uv);

#endif
