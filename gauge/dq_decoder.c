#include "gauge/dq_decoder.h"

#include "gauge/dq_listener.h"

void dq_decoder_init(struct dq_decoder *decoder, int64_t now_us, int32_t blur_us,
                     dq_frame_taker *take, void *context)
{
    *decoder = (struct dq_decoder){.take = take,
                                   .context = context,
                                   .blur_us = blur_us,
                                   .phase = DQ_ADRIFT,
                                   .busy_us = now_us};
}

static void hand_over(struct dq_decoder *decoder)
{
    decoder->frame.role = DQ_ROLE_LISTENER;
    decoder->frame.blur_us = 2 * decoder->blur_us;
    if (decoder->frame.edge_count)
        decoder->take(decoder->context, &decoder->frame);
    decoder->frame = (struct dq_frame){0};
    decoder->command = 0;
    decoder->phase = DQ_IN_COMMAND;
}

/* The frame has no value. It takes what else comes, until the wire is at rest again. */
static void spoil(struct dq_decoder *decoder, enum dq_flaw flaw)
{
    if (decoder->phase == DQ_IN_COMMAND || decoder->frame.edge_count == 0)
        decoder->frame.operation = DQ_FRAGMENT;
    if (decoder->frame.flaw == DQ_FLAW_NONE)
        decoder->frame.flaw = flaw;
    decoder->frame.link = DQ_LINK_BAD_TIMING;
    decoder->phase = DQ_ADRIFT;
}

/* No more of this frame will come. */
static void conclude(struct dq_decoder *decoder)
{
    struct dq_frame *frame = &decoder->frame;

    if (decoder->phase == DQ_IN_COMMAND && frame->bits == 0)
        frame->operation = DQ_BREAK;
    else if (decoder->phase == DQ_IN_REPLY && frame->bits == 0)
        frame->link = DQ_LINK_NO_REPLY;
    else if (decoder->phase != DQ_ADRIFT)
        spoil(decoder, DQ_FLAW_CUT);
    hand_over(decoder);
}

static void record(struct dq_decoder *decoder, int64_t fall_us, int64_t rise_us)
{
    struct dq_frame *frame = &decoder->frame;

    dq_frame_add_edge(frame, fall_us, false);
    dq_frame_add_edge(frame, rise_us, true);
    if (decoder->phase == DQ_IN_COMMAND || frame->operation == DQ_FRAGMENT)
        frame->host_edge_count = frame->edge_count;
}

static void take_command_bit(struct dq_decoder *decoder, int64_t fall_us, int64_t rise_us)
{
    struct dq_frame *frame = &decoder->frame;
    const bool one = dq_classify(rise_us - fall_us) == DQ_PULSE_ONE;

    if (frame->bits && fall_us - decoder->fall_us < DQ_SHORTEST_CELL_US) {
        spoil(decoder, DQ_FLAW_GARBLED);
        return;
    }
    decoder->command |= (uint16_t)(one << frame->bits++);
    if (frame->bits < (decoder->command & DQ_WRITE_FLAG ? 2 : 1) * DQ_BYTE_BITS)
        return;
    frame->operation = decoder->command & DQ_WRITE_FLAG ? DQ_WRITE : DQ_READ;
    frame->address = decoder->command & (DQ_WRITE_FLAG - 1);
    frame->value = decoder->command >> DQ_BYTE_BITS;
    frame->command_ns = rise_us * DQ_NS_PER_US;
    frame->bits = 0;
    decoder->phase = DQ_IN_REPLY;
    dq_reply_begin(&decoder->reply, fall_us);
    if (frame->operation == DQ_WRITE)
        hand_over(decoder);
}

static void take_reply_bit(struct dq_decoder *decoder, int64_t fall_us, int64_t rise_us)
{
    const int32_t blur_us = decoder->blur_us;
    struct dq_reply *reply = &decoder->reply;

    dq_reply_edge(reply, &(struct dq_edge){fall_us - blur_us, fall_us + blur_us, false});
    dq_reply_edge(reply, &(struct dq_edge){rise_us - blur_us, rise_us + blur_us, true});
    decoder->frame.bits = reply->edge_count / 2;
    if (reply->state == DQ_REPLY_COMPLETE) {
        decoder->frame.value = reply->value;
        decoder->frame.flaw = reply->outside ? DQ_FLAW_OUTSIDE : DQ_FLAW_NONE;
        hand_over(decoder);
    } else if (reply->state != DQ_REPLY_PENDING) {
        spoil(decoder, DQ_FLAW_GARBLED);
    }
}

static void take_low(struct dq_decoder *decoder, int64_t fall_us, int64_t rise_us)
{
    if (decoder->phase == DQ_STUCK) { /* To the chip, that was a break. */
        decoder->phase = DQ_IN_COMMAND;
    } else if (dq_classify(rise_us - fall_us) == DQ_PULSE_BREAK) {
        conclude(decoder);
        record(decoder, fall_us, rise_us);
    } else {
        if (decoder->phase == DQ_ADRIFT)
            spoil(decoder, DQ_FLAW_GARBLED);
        record(decoder, fall_us, rise_us);
        if (decoder->phase == DQ_IN_COMMAND)
            take_command_bit(decoder, fall_us, rise_us);
        else if (decoder->phase == DQ_IN_REPLY)
            take_reply_bit(decoder, fall_us, rise_us);
    }
    decoder->fall_us = fall_us;
    decoder->busy_us = rise_us;
}

int64_t dq_decoder_deadline_us(const struct dq_decoder *decoder)
{
    if (decoder->phase == DQ_STUCK)
        return INT64_MAX;
    if (decoder->slicer.low)
        return decoder->slicer.fall_us + DQ_DECODER_PATIENCE_US;
    if (decoder->phase == DQ_IN_REPLY)
        return dq_reply_deadline_us(&decoder->reply) + decoder->blur_us;
    if (decoder->phase == DQ_ADRIFT)
        return decoder->busy_us + DQ_LISTENER_IDLE_US;
    return decoder->frame.edge_count ? decoder->busy_us + DQ_DECODER_PATIENCE_US : INT64_MAX;
}

void dq_decoder_wait(struct dq_decoder *decoder, int64_t now_us)
{
    const bool replying = decoder->phase == DQ_IN_REPLY;

    if (now_us <= dq_decoder_deadline_us(decoder))
        return;
    conclude(decoder);
    if (decoder->slicer.low) {
        decoder->frame = (struct dq_frame){.operation = DQ_FRAGMENT, .link = DQ_LINK_STUCK_LOW};
        dq_frame_add_edge(&decoder->frame, decoder->slicer.fall_us, false);
        hand_over(decoder);
        decoder->phase = DQ_STUCK;
    } else if (replying && now_us - decoder->busy_us <= DQ_LISTENER_IDLE_US) {
        /* What comes so soon may be the rest of that reply, and must not pass for a command. */
        decoder->phase = DQ_ADRIFT;
    }
}

void dq_decoder_edge(struct dq_decoder *decoder, int64_t time_us, bool rising)
{
    enum dq_slice slice;

    dq_decoder_wait(decoder, time_us);
    slice = dq_slicer_edge(&decoder->slicer, time_us, rising);
    if (slice == DQ_SLICE_LOW) {
        take_low(decoder, decoder->slicer.fall_us, time_us);
    } else if (slice == DQ_SLICE_MISSED) {
        spoil(decoder, DQ_FLAW_GARBLED);
        decoder->busy_us = time_us;
    }
}

void dq_decoder_lose(struct dq_decoder *decoder, int64_t now_us)
{
    /* A reply that was not waited for is not known to be missing. */
    if (decoder->phase == DQ_IN_REPLY)
        spoil(decoder, DQ_FLAW_CUT);
    conclude(decoder);
    dq_decoder_init(decoder, now_us, decoder->blur_us, decoder->take, decoder->context);
}
