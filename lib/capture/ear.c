#include "lib/capture/ear.h"

#include "gauge/dq_listener.h"

#define SHORTEST_RECOVERY_US 500

static void restart(struct capture_ear *ear, int64_t busy_us)
{
    dq_decoder_init(&ear->decoder, busy_us, ear->blur_us, ear->take, ear->context);
}

static void pass_on(struct capture_ear *ear, struct capture_low low)
{
    dq_decoder_edge(&ear->decoder, low.fall_us, false);
    dq_decoder_edge(&ear->decoder, low.rise_us, true);
}

static void settle_held(struct capture_ear *ear, bool is_bit)
{
    if (ear->holding && is_bit)
        pass_on(ear, ear->held);
    ear->glitches += ear->holding && !is_bit;
    ear->holding = false;
}

static void take_low(struct capture_ear *ear)
{
    const struct capture_low low = ear->low;
    const bool is_short = low.rise_us - low.fall_us < CAPTURE_GLITCH_US;
    const bool is_break = dq_classify(low.rise_us - low.fall_us) == DQ_PULSE_BREAK;

    if (ear->fall_unseen) {
        /* Its length is not known. But what follows a break is a command, as after silence. */
        restart(ear, low.rise_us - (is_break ? DQ_LISTENER_IDLE_US : 0));
        ear->fall_unseen = false;
        return;
    }
    if (is_short && (!ear->short_ones || low.fall_us < ear->next_bit_us)) {
        ear->glitches++;
        return;
    }
    settle_held(ear, is_break || low.fall_us >= ear->next_bit_us);
    ear->next_bit_us =
        is_break ? low.rise_us + SHORTEST_RECOVERY_US : low.fall_us + DQ_SHORTEST_CELL_US;
    ear->held = low;
    ear->holding = is_short;
    if (!is_short)
        pass_on(ear, low);
}

static void stop(struct capture_ear *ear, int64_t time_us)
{
    if (ear->state == EAR_RISEN)
        take_low(ear);
    settle_held(ear, true);
    if (ear->state == EAR_LOW && !ear->fall_unseen)
        dq_decoder_edge(&ear->decoder, ear->low.fall_us, false);
    dq_decoder_wait(&ear->decoder, time_us);
    ear->stopping = true;
    dq_decoder_lose(&ear->decoder, time_us);
    ear->stopping = false;
    ear->state = EAR_DEAF;
}

void capture_ear_change(struct capture_ear *ear, int64_t time_us, enum capture_level level)
{
    const bool low = (level == CAPTURE_LOW) != ear->inverted;

    if (level == CAPTURE_UNKNOWN) {
        if (ear->state != EAR_DEAF)
            stop(ear, time_us);
    } else if (ear->state == EAR_DEAF) {
        restart(ear, time_us);
        ear->state = low ? EAR_LOW : EAR_RESTING;
        ear->fall_unseen = low;
        ear->low.fall_us = ear->next_bit_us = time_us;
    } else if (!low) {
        ear->state = EAR_RISEN;
        ear->low.rise_us = time_us;
    } else if (ear->state == EAR_RISEN && time_us - ear->low.rise_us < CAPTURE_GLITCH_US) {
        ear->glitches++;
        ear->state = EAR_LOW;
    } else {
        if (ear->state == EAR_RISEN)
            take_low(ear);
        ear->state = EAR_LOW;
        ear->low.fall_us = time_us;
    }
}
