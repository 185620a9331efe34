/* What any capture file comes down to: its channels, and each change of level, in order. */
#ifndef LIB_CAPTURE_CHANGES_H
#define LIB_CAPTURE_CHANGES_H

#include "lib/logfile/slice.h"
#include "lib/logfile/tape.h"

#define CAPTURE_MAX_CHANNELS 64
#define CAPTURE_NAME_SIZE 48
#define CAPTURE_NO_CHANNEL (-1)

enum capture_level { CAPTURE_UNKNOWN, CAPTURE_LOW, CAPTURE_HIGH };

struct capture_change {
    int64_t time_us;
    int channel;
    enum capture_level level;
};

struct capture_channel {
    char name[CAPTURE_NAME_SIZE];
    enum capture_level level;
    uint64_t edges;
    uint64_t gaps;        /* how often its level stopped being known */
    int64_t gap_start_us; /* of the first */
};

/* Start it as all zeros, but for the first three members, which may be zero too. */
struct capture_changes {
    const char *wanted; /* keep only channels of this name, or whose name ends in this number */
    double rate_hz;     /* the user's, or else the file's; 0 if it is not known */
    uint64_t most;      /* refuse more changes than this */

    const char *format; /* "vcd" or "csv" */
    double tick_us;     /* the least step that the file's times can show; 0 if it is not known */
    int64_t cut_line;   /* the last line, if it was left out for being cut short */
    bool crowded;       /* there were more channels than are kept */
    char names[200];    /* of those that were not wanted, for a message */
    int channel_count;
    struct capture_channel channels[CAPTURE_MAX_CHANNELS];
    bool started;
    int64_t first_us, now_us;
    struct tape tape;
};

/* The new channel's index, or CAPTURE_NO_CHANNEL if it is not kept. */
int capture_changes_declare(struct capture_changes *changes, struct slice name);
/* Takes a rate such as "200 kHz", unless one is known already. */
void capture_changes_note_rate(struct capture_changes *changes, struct slice text);
/* Moves on to a time, which must not fall. */
int capture_changes_advance(struct capture_changes *changes, double time_us, struct error *error);
/* The channel's level from now on. It does nothing for CAPTURE_NO_CHANNEL. */
int capture_changes_set(struct capture_changes *changes, int channel, enum capture_level level,
                        struct error *error);

uint64_t capture_changes_count(const struct capture_changes *changes);
/* Gives `take` the changes from `first` on, at most CAPTURE_BLOCK of them. */
#define CAPTURE_BLOCK 2048
int capture_changes_play(const struct capture_changes *changes, uint64_t first,
                         void (*take)(void *context, const struct capture_change *change),
                         void *context, struct error *error);
void capture_changes_free(struct capture_changes *changes);

#endif
