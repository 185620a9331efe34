/*
 * An onlooker's ear: turns the edges of a wire that others use into transactions, in constant
 * memory. Times are in microseconds, and must not fall.
 */
#ifndef GAUGE_DQ_DECODER_H
#define GAUGE_DQ_DECODER_H

#include "gauge/dq_frame.h"
#include "gauge/dq_reply.h"
#include "gauge/dq_slicer.h"

/* A host may pause this long within a command, or hold a break this long. */
#define DQ_DECODER_PATIENCE_US 250000

typedef void dq_frame_taker(void *context, const struct dq_frame *frame);

/* Private. */
struct dq_decoder {
    dq_frame_taker *take;
    void *context;
    int32_t blur_us;
    struct dq_slicer slicer;
    enum { DQ_IN_COMMAND, DQ_IN_REPLY, DQ_ADRIFT, DQ_STUCK } phase;
    struct dq_frame frame;
    struct dq_reply reply;
    uint16_t command;
    int64_t fall_us, busy_us; /* the last pulse's start; when the wire was last in use */
};

/*
 * The wire is high at `now_us`; if it is not, give a falling edge next. Since a frame may be under
 * way, pulses are fragments until a break or 15 ms of silence. Each edge may be up to `blur_us`
 * off, either way; above DQ_MAX_BLUR_US / 2 no reply can be read. `take` gets each frame, in order.
 */
void dq_decoder_init(struct dq_decoder *decoder, int64_t now_us, int32_t blur_us,
                     dq_frame_taker *take, void *context);
void dq_decoder_edge(struct dq_decoder *decoder, int64_t time_us, bool rising);
/* No edge has come until `now_us`: ends a frame that has waited too long. */
void dq_decoder_wait(struct dq_decoder *decoder, int64_t now_us);
/* Edges may have been missed, or there are no more: ends the frame, and starts as at first. */
void dq_decoder_lose(struct dq_decoder *decoder, int64_t now_us);
/* When dq_decoder_wait() will next have something to do, or INT64_MAX. */
int64_t dq_decoder_deadline_us(const struct dq_decoder *decoder);

#endif
