#include "gauge/dq_listener.h"

/* Edges this soon after another are ringing on a slow wire. */
#define RINGING_US 300

void dq_listener_restart(struct dq_listener *listener)
{
    *listener = (struct dq_listener){0};
}

void dq_listener_lose(struct dq_listener *listener, int64_t now_us)
{
    *listener = (struct dq_listener){.lost = true, .fall_us = now_us, .rise_us = now_us};
}

bool dq_listener_pulse(struct dq_listener *listener, int64_t fall_us, enum dq_pulse_kind kind,
                       struct dq_command *command)
{
    if (kind == DQ_PULSE_BREAK) {
        *listener = (struct dq_listener){.after_break = true};
        return false;
    }
    if (listener->lost && fall_us - listener->rise_us < DQ_LISTENER_IDLE_US) {
        listener->rise_us = fall_us;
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

static void take_fall(struct dq_listener *listener, int64_t time_us)
{
    if (listener->low && time_us - listener->fall_us < RINGING_US)
        return;
    if (listener->low) /* A rising edge went missing, and that bit's value with it. */
        dq_listener_lose(listener, time_us);
    listener->low = true;
    listener->fall_us = time_us;
}

/*
 * The kernel reads an edge's direction afterwards, so a very short 1 comes as a lone rising edge,
 * or as two. The second of those, like ringing, is no new pulse.
 */
static bool repeats_last_pulse(const struct dq_listener *listener, int64_t time_us)
{
    return listener->has_risen &&
           (time_us - listener->rise_us < RINGING_US ||
            (!listener->low && time_us - listener->fall_us <= DQ_LONGEST_ONE_US));
}

bool dq_listener_edge(struct dq_listener *listener, int64_t time_us, bool rising,
                      struct dq_command *command)
{
    const int64_t fall_us = listener->low ? listener->fall_us : time_us;
    bool complete;

    if (!rising) {
        take_fall(listener, time_us);
        return false;
    }
    if (repeats_last_pulse(listener, time_us)) {
        listener->low = false;
        return false;
    }
    complete = dq_listener_pulse(listener, fall_us, dq_classify(time_us - fall_us), command);
    listener->low = false;
    listener->has_risen = true;
    listener->fall_us = fall_us;
    listener->rise_us = time_us;
    return complete;
}
