/*
 * All that a healthy chip may be at one moment. It follows the bench at a distance, through a log
 * of what happened, so that each register is judged at the very time when it was read.
 */
#ifndef LIB_COMPARE_ENVELOPE_H
#define LIB_COMPARE_ENVELOPE_H

#include "lib/compare/courses.h"

/* Room for the longest reading at 400 samples a second. */
#define LOG_SIZE 2048
/* A longer gap in the inputs needs a sync. */
#define MAX_GAP_S 30

struct happening {
    int64_t end_us;
    bool is_write;
    struct hold hold;
    struct bq_write write;
};

struct log {
    struct happening at[LOG_SIZE]; /* number n is at n % LOG_SIZE */
    uint64_t count;
};

struct envelope {
    int64_t time_us;
    uint64_t played; /* how many of the log's happenings it has wholly taken */
    struct senses senses;
    struct bq_registers fixed; /* for PPD and PPU, which only the straps set */
    int64_t gap_end_us;        /* of the latest gap, or INT64_MIN */
    const char *lost;          /* why the courses no longer cover a healthy chip, or NULL */
    struct courses courses;
};

void envelope_start(struct envelope *envelope, const struct bq_gauge *emu, bool same_state,
                    int64_t now_us);
/* Takes all that the log holds up to and including `until_us`. */
void envelope_play(struct envelope *envelope, const struct log *log, int64_t until_us);
/* The most that the chip can count in this time, at the latest rates. */
double envelope_counts_in(const struct envelope *envelope, double seconds);

#endif
