#include "lib/replay/fresh.h"

#include <math.h>
#include <stdlib.h>

#include "lib/setup/registers.h"

#define AHEAD_ROWS 16384
#define AHEAD_US INT64_C(600000000)
#define UNKNOWN_POLL_US INT64_C(120000000) /* until NAC has moved often enough to tell */
#define TELLING_STEPS 4                    /* of NAC in a row; a damaged value makes only two */
/* NAC has caught up after a stall if it moves by more than this, and as much again a second. */
#define LEAP_COUNTS 16.0

struct entry {
    struct logfile_row row;
    struct logfile_registers chip;
    uint32_t changed; /* bit n: enum bq_register_id n differs from when it was last there */
    bool leapt;
};

struct fresh {
    struct logfile *log;
    int status;    /* of the last row that was asked of it */
    bool exported; /* the bench records only what is fresh */
    bool poll_given;
    int64_t poll_us, repeats;

    struct logfile_registers last;        /* each register, as far as has been read ahead */
    int64_t seen_us, moved_us, moves;     /* when NAC was last there, and last changed */
    int64_t steps_us[TELLING_STEPS];      /* between its changes; 0 for one row to the next */
    int64_t change_at[BQ_REGISTER_COUNT]; /* no entry between the head and this one changes it */
    int64_t head, tail;
    struct entry entries[AHEAD_ROWS];
};

struct fresh *fresh_new(struct logfile *log, double poll_s)
{
    struct fresh *fresh = calloc(1, sizeof(*fresh));

    if (!fresh)
        return NULL;
    fresh->log = log;
    fresh->status = 1;
    fresh->poll_given = !isnan(poll_s);
    fresh->poll_us = fresh->poll_given ? llround(poll_s * 1e6) : UNKNOWN_POLL_US;
    return fresh;
}

void fresh_free(struct fresh *fresh)
{
    free(fresh);
}

int64_t fresh_repeats(const struct fresh *fresh)
{
    return fresh->repeats;
}

static struct entry *entry_at(struct fresh *fresh, int64_t index)
{
    return &fresh->entries[index % AHEAD_ROWS];
}

/* A counter's two bytes are read together. */
static uint32_t with_other_bytes(uint32_t mask)
{
    static const uint32_t words[] = {1U << BQ_NACH | 1U << BQ_NACL, 1U << BQ_CACH | 1U << BQ_CACL,
                                     1U << BQ_SAEH | 1U << BQ_SAEL};

    for (size_t i = 0; i < sizeof(words) / sizeof(words[0]); i++)
        mask |= mask & words[i] ? words[i] : 0;
    return mask;
}

/* The logger polls at least as often as NAC is seen to move. */
static void learn_poll(struct fresh *fresh, int64_t now_us)
{
    int64_t longest_us = 0;

    fresh->steps_us[fresh->moves++ % TELLING_STEPS] =
        fresh->moved_us == fresh->seen_us ? 0 : now_us - fresh->moved_us;
    fresh->moved_us = now_us;
    if (fresh->poll_given || fresh->moves <= TELLING_STEPS)
        return;
    for (int i = 0; i < TELLING_STEPS; i++)
        longest_us = fresh->steps_us[i] > longest_us ? fresh->steps_us[i] : longest_us;
    longest_us += longest_us / 2;
    if (longest_us < fresh->poll_us || fresh->moves == TELLING_STEPS + 1)
        fresh->poll_us = longest_us < AHEAD_US ? longest_us : AHEAD_US;
}

static void note_changes(struct fresh *fresh, struct entry *entry)
{
    const struct logfile_registers *chip = &entry->chip;
    struct logfile_registers *last = &fresh->last;
    const int64_t now_us = entry->row.time_us;
    const int nac = registers_nac(&last->registers);
    uint32_t changed = 0;

    for (uint32_t left = chip->present; left; left &= left - 1) {
        const int id = __builtin_ctz(left);

        changed |= (uint32_t)(chip->registers.value[id] != last->registers.value[id]) << id;
        last->registers.value[id] = chip->registers.value[id];
    }
    entry->changed = with_other_bytes(changed & last->present);
    last->present |= chip->present;
    entry->leapt = false;
    if (entry->changed >> BQ_NACH & 1) {
        entry->leapt =
            !fresh->poll_given && abs(registers_nac(&last->registers) - nac) >
                                      LEAP_COUNTS * (1 + (double)(now_us - fresh->seen_us) / 1e6) +
                                          (chip->columns >> BQ_NACL & 1 ? 0 : UINT8_MAX);
        learn_poll(fresh, now_us);
    }
    if (chip->present >> BQ_NACH & 1)
        fresh->seen_us = now_us;
}

static bool sees_far_enough(struct fresh *fresh)
{
    const int64_t count = fresh->tail - fresh->head;

    return count == AHEAD_ROWS ||
           (count > 0 &&
            (fresh->exported || entry_at(fresh, fresh->tail - 1)->row.time_us >
                                    entry_at(fresh, fresh->head)->row.time_us + AHEAD_US));
}

static void read_ahead(struct fresh *fresh, struct error *error)
{
    while (fresh->status > 0 && !sees_far_enough(fresh)) {
        struct entry *entry = entry_at(fresh, fresh->tail);

        if ((fresh->status = logfile_next(fresh->log, &entry->row, error)) <= 0)
            return;
        entry->chip = *logfile_registers(fresh->log);
        fresh->exported |= entry->row.setup != NULL;
        if (!fresh->exported)
            note_changes(fresh, entry);
        fresh->tail++;
    }
}

/* The next entry after the head on which a register changes, or NULL if none is in sight. */
static const struct entry *next_change(struct fresh *fresh, int id)
{
    int64_t *at = &fresh->change_at[id];

    if (*at <= fresh->head)
        *at = fresh->head + 1;
    while (*at < fresh->tail && !(entry_at(fresh, *at)->changed >> id & 1))
        ++*at;
    return *at < fresh->tail ? entry_at(fresh, *at) : NULL;
}

/* Those of the head's registers that may not have been read for it. */
static uint32_t find_repeats(struct fresh *fresh)
{
    const struct entry *head = entry_at(fresh, fresh->head);
    const struct entry *move = next_change(fresh, BQ_NACH);
    const int64_t polled_us = head->row.time_us + fresh->poll_us;
    const bool ends_first =
        fresh->status == 0 && entry_at(fresh, fresh->tail - 1)->row.time_us < polled_us;
    const uint32_t same = head->chip.present & ~head->changed;
    uint32_t repeats = 0;

    if (move && move->leapt && !(head->changed >> BQ_NACH & 1))
        return same;
    for (uint32_t left = fresh->poll_us ? same : 0; left; left &= left - 1) {
        const int id = __builtin_ctz(left);
        const struct entry *change = next_change(fresh, id);

        /* What stands beside a NAC that has moved, and to the log's end, was read with it. */
        if (change ? change->row.time_us <= polled_us
                   : ends_first && !(head->changed >> BQ_NACH & 1))
            repeats |= 1U << id;
    }
    return repeats;
}

int fresh_next(struct fresh *fresh, struct logfile_row *row, struct logfile_registers *chip,
               struct error *error)
{
    read_ahead(fresh, error);
    if (fresh->status < 0 || fresh->head == fresh->tail)
        return fresh->status;
    *row = entry_at(fresh, fresh->head)->row;
    *chip = entry_at(fresh, fresh->head)->chip;
    if (!fresh->exported) {
        const uint32_t repeats = find_repeats(fresh);

        chip->present &= ~repeats;
        fresh->repeats += repeats >> BQ_NACH & 1;
    }
    fresh->head++;
    return 1;
}
