#include "gauge/dq_listener.h"

void dq_listener_restart(struct dq_listener *listener)
{
    *listener = (struct dq_listener){0};
}

void dq_listener_lose(struct dq_listener *listener, int64_t now_us)
{
    *listener = (struct dq_listener){.lost = true, .busy_us = now_us};
}

bool dq_listener_pulse(struct dq_listener *listener, int64_t fall_us, enum dq_pulse_kind kind,
                       struct dq_command *command)
{
    if (kind == DQ_PULSE_BREAK) {
        *listener = (struct dq_listener){.after_break = true};
        return false;
    }
    if (listener->lost && fall_us - listener->busy_us < DQ_LISTENER_IDLE_US) {
        listener->busy_us = fall_us;
        return false;
    }
    listener->lost = false;
    listener->bits |= (uint16_t)((kind == DQ_PULSE_ONE) << listener->bit_count++);
    if (listener->bit_count < (listener->bits & DQ_WRITE_FLAG ? 2 : 1) * DQ_BYTE_BITS)
        return false;
    *command = (struct dq_command){.write = listener->bits & DQ_WRITE_FLAG,
                                   .after_break = listener->after_break,
                                   .address = listener->bits & (DQ_WRITE_FLAG - 1),
                                   .value = listener->bits >> DQ_BYTE_BITS,
                                   .last_fall_us = fall_us};
    dq_listener_restart(listener);
    return true;
}

bool dq_listener_edge(struct dq_listener *listener, int64_t time_us, bool rising,
                      struct dq_command *command)
{
    struct dq_slicer slicer = listener->slicer;
    const enum dq_slice slice = dq_slicer_edge(&slicer, time_us, rising);
    bool complete = false;

    if (slice == DQ_SLICE_MISSED) {
        dq_listener_lose(listener, time_us);
    } else if (slice == DQ_SLICE_LOW) {
        complete = dq_listener_pulse(listener, slicer.fall_us,
                                     dq_classify(time_us - slicer.fall_us), command);
        listener->busy_us = time_us;
    }
    listener->slicer = slicer;
    return complete;
}
