/* Warnings about a log, in constant memory however many rows they concern. */
#ifndef LIB_LOGFILE_NOTES_H
#define LIB_LOGFILE_NOTES_H

#include "lib/logfile/logfile.h"

#define NOTES_MAX_LINES 20
#define NOTES_MAX_REMARKS 16
#define NOTES_MAX_FINDINGS 6

/* Things that can happen on any number of lines. */
enum note_kind {
    NOTE_NOT_DATA,
    NOTE_UNREADABLE,
    NOTE_MISFIT,
    NOTE_CUT,
    NOTE_NO_VALUE,
    NOTE_NOT_MEASURED,
    NOTE_STRAY_TIME,
    NOTE_RESTART,
    NOTE_STEP_RESTART,
    NOTE_MIDNIGHT,
    NOTE_GAP_HELD, /* these three are in the order of enum logfile_gaps */
    NOTE_GAP_RESTED,
    NOTE_GAP_SKIPPED,
    NOTE_GAP_HELD_BACK,
    NOTE_LOST,
    NOTE_OTHER_CHANNEL,
    NOTE_NO_REGISTER,
    NOTE_NO_ANSWER,
    NOTE_KIND_COUNT
};

struct note {
    int64_t count, lines[NOTES_MAX_LINES];
    struct error example; /* about the first */
};

struct notes {
    struct note kinds[NOTE_KIND_COUNT];
    struct error remarks[NOTES_MAX_REMARKS];
    struct error findings[NOTES_MAX_FINDINGS];
    int remark_count, finding_count;
};

/* Counts a line. Returns where to write an example if it is the first of its kind, else NULL. */
struct error *notes_count(struct notes *notes, enum note_kind kind, int64_t line);
/* Where to write, with error_set(), a warning about the file as a whole. */
struct error *notes_remark(struct notes *notes);
/* The same for something that the header left open, and what in the file settled it. */
struct error *notes_finding(struct notes *notes);
/* Forgets the lines, before they are read again. */
void notes_rewind(struct notes *notes);
json_t *notes_warnings(const struct notes *notes);
json_t *notes_findings(const struct notes *notes);

#endif
