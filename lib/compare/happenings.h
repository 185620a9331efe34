/*
 * What the bench has reported and the comparison has yet to take: inputs, gaps and writes. An ADC's
 * samples are gathered into blocks, each with its mean and how far it strayed from that.
 */
#ifndef LIB_COMPARE_HAPPENINGS_H
#define LIB_COMPARE_HAPPENINGS_H

#include "gauge/bqgauge.h"
#include "lib/compare/range.h"

#define HAPPENINGS_SIZE 1024
/* An SR smaller than this may be inside a dead band. */
#define FAINT_UV 1000

enum sr_side { SR_NEGATIVE, SR_FAINT, SR_POSITIVE, SR_SIDE_COUNT };

/* The inputs over a time. */
struct hold {
    struct bq_inputs inputs; /* their means */
    bool temp_known;
    bool missing;                  /* a gap: nothing else means anything */
    struct range sr_uv, sb_uv;     /* the least and the greatest */
    double share[SR_SIDE_COUNT];   /* of the time */
    double part_uv[SR_SIDE_COUNT]; /* what that time adds to the mean of SR's size */
};

struct happening {
    int64_t end_us;
    bool is_write;
    struct bq_write write;
    struct hold hold;
};

struct happenings {
    struct happening at[HAPPENINGS_SIZE]; /* number n is at n % HAPPENINGS_SIZE */
    uint64_t count;
    int64_t now_us;

    /* The block that samples still join. It is not in `count`. */
    struct block {
        int64_t duration_us, side_us[SR_SIDE_COUNT];
        double sr_sum, sb_sum, side_sum[SR_SIDE_COUNT];
        struct range sr_uv, sb_uv;
        int32_t temp_mc;
        bool temp_known;
    } open;
};

/* Each of these adds at most two to `count`. */
void happenings_add_inputs(struct happenings *happenings, const struct bq_inputs *inputs,
                           bool temp_known, uint64_t duration_us);
void happenings_add_gap(struct happenings *happenings, uint64_t duration_us);
void happenings_add_write(struct happenings *happenings, struct bq_write write);
/* Ends the open block, so that `count` reaches the present. */
void happenings_close(struct happenings *happenings);

#endif
