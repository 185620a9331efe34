#include "daemon/bench/poll.h"

#include "daemon/bench/dut_job.h"

static bool is_in_word(const struct bq_chip *chip, const struct bq_register *reg)
{
    for (size_t i = 0; i < chip->word_count; i++)
        if (chip->words[i].high == reg->id || chip->words[i].low == reg->id)
            return true;
    return false;
}

/* NAC moves fastest, so it comes last, nearest to the comparison. False past the end. */
static bool find_item(const struct bq_chip *chip, unsigned index, struct poll_item *item)
{
    *item = (struct poll_item){0};
    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];

        if (reg->readable && !is_in_word(chip, reg) && index-- == 0) {
            item->reg = reg;
            return true;
        }
    }
    if (index < chip->word_count)
        item->word = &chip->words[chip->word_count - 1 - index];
    return item->word != NULL;
}

void poll_restart(struct poll *poll)
{
    poll->index = 0;
    poll->complete = false;
}

struct poll_item poll_next(const struct poll *poll, const struct bq_chip *chip)
{
    struct poll_item item;

    find_item(chip, poll->index, &item);
    return item;
}

void poll_item_job(struct poll_item item, const struct bq_chip *chip, struct dq_job *job)
{
    job->step_count = item.reg || item.word;
    if (item.reg)
        job->steps[0] = (struct dq_step){.operation = DQ_READ, .address = item.reg->address};
    else if (item.word)
        job->steps[0] = dut_job_read_word(chip, item.word);
}

static void note(struct compare_reading *reading, uint8_t id, unsigned value, int64_t time_us)
{
    reading->registers.value[id] = (uint8_t)value;
    reading->time_us[id] = time_us;
}

void poll_note(struct poll *poll, const struct bq_chip *chip, uint16_t value, int64_t time_us)
{
    struct poll_item item;

    if (!find_item(chip, poll->index, &item))
        return;
    poll->last_us = time_us;
    if (poll->index++ == 0) {
        poll->reading = (struct compare_reading){0};
        poll->first_us = time_us;
    }
    if (item.reg) {
        note(&poll->reading, item.reg->id, value, time_us);
    } else {
        note(&poll->reading, item.word->high, value >> 8, time_us);
        note(&poll->reading, item.word->low, value, time_us);
    }
    poll->complete = !find_item(chip, poll->index, &item);
}

void poll_restamp(struct poll *poll, int64_t time_us)
{
    poll->first_us = poll->last_us = time_us;
    for (int id = 0; id < BQ_REGISTER_COUNT; id++)
        poll->reading.time_us[id] = time_us;
}
