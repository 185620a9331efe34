/* One way to hear one channel: takes the glitches out of its levels, and decodes the rest. */
#ifndef LIB_CAPTURE_EAR_H
#define LIB_CAPTURE_EAR_H

#include "gauge/dq_decoder.h"
#include "lib/capture/changes.h"

#define CAPTURE_GLITCH_US 50 /* a level that lasts less */

struct capture_low {
    int64_t fall_us, rise_us;
};

/* Start it as all zeros, but for the first five members. */
struct capture_ear {
    bool inverted;
    /* A host's 1 may be as short as a glitch. If so, only its place tells them apart. */
    bool short_ones;
    int32_t blur_us;
    dq_frame_taker *take;
    void *context;

    uint64_t glitches;
    bool stopping; /* a frame that is taken now was ended by the capture, not by the wire */

    enum { EAR_DEAF, EAR_RESTING, EAR_LOW, EAR_RISEN } state;
    bool fall_unseen, holding;
    struct capture_low low;
    struct capture_low held; /* a short low, until the next shows whether it had a cell's room */
    int64_t next_bit_us;     /* the soonest that one can begin */
    struct dq_decoder decoder;
};

/* Each level differs from the last. End with CAPTURE_UNKNOWN. */
void capture_ear_change(struct capture_ear *ear, int64_t time_us, enum capture_level level);

#endif
