/* Turns edges, as a kernel or a logic analyser reports them, into lows. Times in microseconds. */
#ifndef GAUGE_DQ_SLICER_H
#define GAUGE_DQ_SLICER_H

#include "gauge/dq_timing.h"

/* All zeros is a wire that is high. */
struct dq_slicer {
    bool low, has_risen;
    int64_t fall_us, rise_us; /* the latest of each */
};

enum dq_slice {
    DQ_SLICE_NONE,
    DQ_SLICE_LOW,    /* a low has ended, and lasted from fall_us to rise_us */
    DQ_SLICE_MISSED, /* a rising edge went missing, and a bit's value with it */
};

enum dq_slice dq_slicer_edge(struct dq_slicer *slicer, int64_t time_us, bool rising);

#endif
