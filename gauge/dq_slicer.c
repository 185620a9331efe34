#include "gauge/dq_slicer.h"

/* Edges this soon after another are ringing on a slow wire. */
#define RINGING_US 300

static enum dq_slice take_fall(struct dq_slicer *slicer, int64_t time_us)
{
    const bool was_low = slicer->low;

    if (was_low && time_us - slicer->fall_us < RINGING_US)
        return DQ_SLICE_NONE;
    slicer->low = true;
    slicer->fall_us = time_us;
    return was_low ? DQ_SLICE_MISSED : DQ_SLICE_NONE;
}

/*
 * The kernel reads an edge's direction afterwards, so a very short 1 comes as a lone rising edge,
 * or as two. The second of those, like ringing, is no new pulse.
 */
static bool repeats_last_pulse(const struct dq_slicer *slicer, int64_t time_us)
{
    return slicer->has_risen && (time_us - slicer->rise_us < RINGING_US ||
                                 (!slicer->low && time_us - slicer->fall_us <= DQ_LONGEST_ONE_US));
}

enum dq_slice dq_slicer_edge(struct dq_slicer *slicer, int64_t time_us, bool rising)
{
    if (!rising)
        return take_fall(slicer, time_us);
    if (repeats_last_pulse(slicer, time_us)) {
        slicer->low = false;
        return DQ_SLICE_NONE;
    }
    *slicer = (struct dq_slicer){
        .has_risen = true, .fall_us = slicer->low ? slicer->fall_us : time_us, .rise_us = time_us};
    return DQ_SLICE_LOW;
}
