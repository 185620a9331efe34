/* Puts the readings on one time line that starts at 0 and never runs backwards. */
#ifndef LIB_LOGFILE_TIMELINE_H
#define LIB_LOGFILE_TIMELINE_H

#include "lib/logfile/rows.h"

#define TIMELINE_QUEUE 256

struct timeline {
    struct rows rows;
    enum logfile_interval interval;
    /* Of the last reading that was given: its time on the line, and as the file has it. */
    int64_t time_us, written_us;
    bool lost;
    int head, tail;
    bool drained;
    struct reading *queue; /* of TIMELINE_QUEUE; after a start it holds the log's first */
};

/* Goes to the first row. A log may be read any number of times before the `last`. */
int timeline_start(struct timeline *line, bool last, struct error *error);
/* The number of readings at `*run`, which last until the next call; 0 at the end; or -1. */
int timeline_read(struct timeline *line, struct reading **run, struct error *error);
/* After the last reading: an error if the column was no running time. */
int timeline_finish(const struct timeline *line, struct error *error);

/* Gets each reading with the next, and the last with itself. False ends the survey. */
typedef bool timeline_look(void *context, const struct reading *from, const struct reading *to);

/* Reads from the first row, for as long as `look` wishes. */
int timeline_survey(struct timeline *line, timeline_look *look, void *context, struct error *error);

static inline double timeline_hours(const struct reading *from, const struct reading *to)
{
    return (double)(to->time_us - from->time_us) * (1 / 3600e6);
}

#endif
