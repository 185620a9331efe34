#include "lib/capture/changes.h"

#include <math.h>
#include <strings.h>

#include "lib/logfile/number.h"
#include "lib/text/text.h"

#define KEPT_IN_MEMORY (1 << 20)
/* A change is one word: the time since the first, then the channel, then the level. */
#define LEVEL_BITS 2
#define CHANNEL_BITS 6
#define MOST_TIME_US 4e15 /* 126 years, which still fits as nanoseconds */

static bool is_wanted(const char *wanted, const char *name)
{
    const char *number = name + strlen(name);

    while (number > name && is_digit(number[-1]))
        number--;
    return !wanted || !wanted[0] || strcasecmp(wanted, name) == 0 || strcmp(wanted, number) == 0;
}

int capture_changes_declare(struct capture_changes *changes, struct slice name)
{
    struct capture_channel channel = {0};

    text_copy(channel.name, sizeof(channel.name), slice_show(slice_trim(name)).text);
    text_sanitize(channel.name);
    if (!is_wanted(changes->wanted, channel.name)) {
        text_list_add(changes->names, sizeof(changes->names), channel.name);
        return CAPTURE_NO_CHANNEL;
    }
    if (changes->channel_count == CAPTURE_MAX_CHANNELS) {
        changes->crowded = true;
        return CAPTURE_NO_CHANNEL;
    }
    changes->channels[changes->channel_count] = channel;
    return changes->channel_count++;
}

void capture_changes_note_rate(struct capture_changes *changes, struct slice text)
{
    static const char *const units[] = {"hz", "khz", "mhz", "ghz", NULL};
    struct slice suffix;
    double rate;
    int power;

    if (changes->rate_hz || !number_parse(slice_trim(text), '.', &rate, &suffix))
        return;
    power = slice_has_letter(suffix) ? text_find(units, slice_fold(suffix).text) : 0;
    if (power >= 0 && rate >= 1 && rate <= 1e12)
        changes->rate_hz = rate * pow(1000, power);
}

int capture_changes_advance(struct capture_changes *changes, double time_us, struct error *error)
{
    int64_t whole_us;

    if (!(fabs(time_us) <= MOST_TIME_US))
        return error_set(error, "the time is beyond the limit of %.0f s", MOST_TIME_US / 1e6);
    whole_us = llround(time_us);
    if (!changes->started)
        changes->first_us = changes->now_us = whole_us;
    changes->started = true;
    if (whole_us < changes->now_us)
        return error_set(error,
                         "the time falls from %.6f to %.6f s; the file must be one capture, "
                         "oldest first",
                         (double)changes->now_us / 1e6, (double)whole_us / 1e6);
    changes->now_us = whole_us;
    return 0;
}

int capture_changes_set(struct capture_changes *changes, int channel, enum capture_level level,
                        struct error *error)
{
    struct capture_channel *kept;
    uint64_t word;

    if (channel == CAPTURE_NO_CHANNEL || changes->channels[channel].level == level)
        return 0;
    if (changes->most && capture_changes_count(changes) == changes->most)
        return error_set_kind(error, ERROR_TOO_LARGE,
                              "the levels change more often than the limit of %llu times; name "
                              "the channel, or take a shorter capture",
                              (unsigned long long)changes->most);
    kept = &changes->channels[channel];
    if (level == CAPTURE_UNKNOWN && kept->gaps++ == 0)
        kept->gap_start_us = changes->now_us;
    kept->edges += level != CAPTURE_UNKNOWN && kept->level != CAPTURE_UNKNOWN;
    kept->level = level;
    word = (uint64_t)(changes->now_us - changes->first_us) << CHANNEL_BITS | (unsigned)channel;
    word = word << LEVEL_BITS | level;
    changes->tape.capacity = KEPT_IN_MEMORY;
    return tape_add(&changes->tape, &word, sizeof(word), error);
}

uint64_t capture_changes_count(const struct capture_changes *changes)
{
    return changes->tape.size / sizeof(uint64_t);
}

int capture_changes_play(const struct capture_changes *changes, uint64_t first,
                         void (*take)(void *context, const struct capture_change *change),
                         void *context, struct error *error)
{
    const uint64_t left = capture_changes_count(changes) - first;
    const size_t count = left < CAPTURE_BLOCK ? (size_t)left : CAPTURE_BLOCK;
    uint64_t words[CAPTURE_BLOCK];

    if (tape_read(&changes->tape, first * sizeof(*words), words, count * sizeof(*words), error) < 0)
        return -1;
    for (size_t i = 0; i < count; i++) {
        const struct capture_change change = {
            .time_us = changes->first_us + (int64_t)(words[i] >> (CHANNEL_BITS + LEVEL_BITS)),
            .channel = (int)((words[i] >> LEVEL_BITS) % (1U << CHANNEL_BITS)),
            .level = (enum capture_level)(words[i] % (1U << LEVEL_BITS))};

        take(context, &change);
    }
    return 0;
}

void capture_changes_free(struct capture_changes *changes)
{
    tape_clear(&changes->tape);
}
