#include "lib/compare/happenings.h"

#include <stdlib.h>

#define END_OF_TIME_US (INT64_MAX / 2)
/* A sample shorter than the first joins a block, which ends at the second. */
#define BRIEF_US 100000
#define BLOCK_US 500000
#define BLOCK_TEMP_MC 1000

static struct happening *append(struct happenings *happenings)
{
    struct happening *happening = &happenings->at[happenings->count++ % HAPPENINGS_SIZE];

    *happening = (struct happening){.end_us = happenings->now_us};
    return happening;
}

static int64_t pass(struct happenings *happenings, uint64_t duration_us)
{
    const int64_t left_us = END_OF_TIME_US - happenings->now_us;
    const int64_t passed_us = duration_us < (uint64_t)left_us ? (int64_t)duration_us : left_us;

    happenings->now_us += passed_us;
    return passed_us;
}

void happenings_close(struct happenings *happenings)
{
    struct block *block = &happenings->open;
    struct hold *hold;
    double per_us;

    if (!block->duration_us)
        return;
    per_us = 1 / (double)block->duration_us;
    hold = &append(happenings)->hold;
    hold->inputs = (struct bq_inputs){(int32_t)lrint(block->sr_sum * per_us),
                                      (int32_t)lrint(block->sb_sum * per_us), block->temp_mc};
    hold->temp_known = block->temp_known;
    hold->sr_uv = block->sr_uv;
    hold->sb_uv = block->sb_uv;
    for (size_t side = 0; side < SR_SIDE_COUNT; side++) {
        hold->share[side] = (double)block->side_us[side] * per_us;
        hold->part_uv[side] = block->side_sum[side] * per_us;
    }
    block->duration_us = 0;
}

void happenings_add_inputs(struct happenings *happenings, const struct bq_inputs *inputs,
                           bool temp_known, uint64_t duration_us)
{
    const enum sr_side side = inputs->sr_uv <= -FAINT_UV ? SR_NEGATIVE
                              : inputs->sr_uv < FAINT_UV ? SR_FAINT
                                                         : SR_POSITIVE;
    struct block *block = &happenings->open;
    int64_t passed_us;

    if (duration_us >= BRIEF_US || temp_known != block->temp_known ||
        llabs((int64_t)inputs->temp_mc - block->temp_mc) > BLOCK_TEMP_MC)
        happenings_close(happenings);
    if (!block->duration_us)
        *block = (struct block){.sr_uv = RANGE_EMPTY,
                                .sb_uv = RANGE_EMPTY,
                                .temp_mc = inputs->temp_mc,
                                .temp_known = temp_known};
    passed_us = pass(happenings, duration_us);
    block->duration_us += passed_us;
    block->side_us[side] += passed_us;
    block->side_sum[side] += fabs((double)inputs->sr_uv) * (double)passed_us;
    block->sr_sum += inputs->sr_uv * (double)passed_us;
    block->sb_sum += inputs->sb_uv * (double)passed_us;
    block->sr_uv = range_hull(block->sr_uv, range_at(inputs->sr_uv));
    block->sb_uv = range_hull(block->sb_uv, range_at(inputs->sb_uv));
    if (block->duration_us >= BLOCK_US)
        happenings_close(happenings);
}

void happenings_add_gap(struct happenings *happenings, uint64_t duration_us)
{
    happenings_close(happenings);
    pass(happenings, duration_us);
    append(happenings)->hold.missing = true;
}

void happenings_add_write(struct happenings *happenings, struct bq_write write)
{
    struct happening *happening;

    happenings_close(happenings);
    happening = append(happenings);
    happening->is_write = true;
    happening->write = write;
}
