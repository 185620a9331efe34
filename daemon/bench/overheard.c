#include "daemon/bench/overheard.h"

/* As many as the daemon's own host allows a chip. */
#define MAX_FAILURES 3

static void note_link(struct overheard *heard, const struct dq_frame *frame)
{
    const bool plain = frame->link == DQ_LINK_STUCK_LOW || frame->link == DQ_LINK_NO_DEVICE;

    heard->failures = frame->link == DQ_LINK_OK ? 0 : heard->failures + 1;
    if (frame->link != DQ_LINK_OK && !plain && heard->failures < MAX_FAILURES)
        return;
    heard->link = (struct dq_result){.link = frame->link, .bits = frame->bits};
    if (frame->operation == DQ_READ)
        heard->link.flaw = frame->flaw;
    heard->link_ns = frame->start_ns;
}

/* A reply that missed a window counts when the register's last one agrees with it. */
static bool is_believed(struct overheard *heard, uint8_t id, const struct dq_frame *frame)
{
    const bool agrees = heard->replied >> id & 1 && heard->last.value[id] == frame->value;

    heard->last.value[id] = frame->value;
    heard->replied |= 1U << id;
    return frame->flaw != DQ_FLAW_OUTSIDE || agrees;
}

/* A low byte is settled by a high byte that is the same before it and after it. */
static void gather(struct overheard *heard, const struct bq_chip *chip, uint8_t id, uint8_t value,
                   int64_t time_us)
{
    struct compare_reading *reading = &heard->reading;

    for (const struct bq_word *word = chip->words; word < chip->words + chip->word_count; word++) {
        const uint32_t high = 1U << word->high, low = 1U << word->low;

        if (id == word->low) {
            heard->unsettled |= low;
            if (!(heard->gathered & high))
                return;
        } else if (id == word->high && heard->gathered & low) {
            if (reading->registers.value[id] != value)
                heard->gathered &= ~low;
            else /* The word is of the moment of its low byte. */
                time_us = reading->time_us[word->low];
            heard->unsettled &= ~low;
        }
    }
    heard->gathered |= 1U << id;
    reading->registers.value[id] = value;
    reading->time_us[id] = time_us;
}

const struct bq_register *overheard_take(struct overheard *heard, const struct bq_chip *chip,
                                         const struct dq_frame *frame, int64_t time_us)
{
    const struct bq_register *reg =
        frame->operation == DQ_READ ? bq_chip_register_at(chip, frame->address) : NULL;
    const bool answerable = reg && reg->readable;

    if (frame->operation == DQ_WRITE)
        heard->gathered = heard->replied = 0;
    /* A chip may stay silent at an address that it lacks, and answers no write or break. */
    if (answerable || (frame->link != DQ_LINK_OK && frame->link != DQ_LINK_NO_REPLY))
        note_link(heard, frame);
    if (!answerable || frame->link != DQ_LINK_OK || !is_believed(heard, reg->id, frame))
        return NULL;
    gather(heard, chip, reg->id, frame->value, time_us);
    return reg;
}

bool overheard_take_reading(struct overheard *heard, const struct bq_chip *chip, int64_t time_us,
                            struct compare_reading *reading, int64_t *first_us)
{
    int64_t oldest_us = time_us;

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++) {
        if (!reg->readable)
            continue;
        if (!((heard->gathered & ~heard->unsettled) >> reg->id & 1))
            return false;
        oldest_us = time_earlier(oldest_us, heard->reading.time_us[reg->id]);
    }
    if (time_us - oldest_us > COMPARE_MAX_READING_SPAN_US)
        return false;
    *reading = heard->reading;
    *first_us = oldest_us;
    heard->gathered = 0;
    return true;
}

struct dq_result overheard_link(const struct overheard *heard, int64_t now_ns)
{
    const bool lasts = heard->link.link == DQ_LINK_STUCK_LOW;

    if (!heard->link_ns || (!lasts && now_ns - heard->link_ns > OVERHEARD_LASTS_NS))
        return (struct dq_result){.link = DQ_LINK_QUIET};
    return heard->link;
}
