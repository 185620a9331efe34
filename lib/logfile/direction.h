/* Which way the current flows: by an option, its sign, a state column, or what a survey found. */
#ifndef LIB_LOGFILE_DIRECTION_H
#define LIB_LOGFILE_DIRECTION_H

#include "lib/logfile/rows.h"

/* From this line on, a current that has no sign flows this way. */
struct turn {
    int64_t line;
    int64_t way; /* enum state */
};

struct direction {
    enum logfile_sign sign;
    /* For LOGFILE_SIGN_UNSIGNED */
    const char *shown_by; /* "state", "counter" or "voltage" */
    struct tape turns;
    uint64_t turns_taken;
    struct turn next_turn;
    /* For LOGFILE_SIGN_DETECT */
    bool by_state;
    bool looks_inverted; /* but not so clearly that it is turned round */
    enum state last_way; /* charge or discharge, whichever came last */
    /* Sums over rows of the current as written, by the row's state. */
    double positive[STATE_DISCHARGE + 1], negative[STATE_DISCHARGE + 1];
    double most_positive, most_negative;
    /* By the state that was in force: the current that was turned round, and left as written. */
    double turned[STATE_DISCHARGE + 1], kept[STATE_DISCHARGE + 1];
    double lead[STATE_DISCHARGE + 1]; /* the first readings' sum, with their signs */
    int64_t first_unknown;            /* the line of the first current in an unknown state */
};

/* With what the options and the columns say. A survey may then say more. */
void direction_init(struct direction *direction, const struct rows *rows);
void direction_close(struct direction *direction);
/* `first` are the log's first readings, which show its convention before any is applied. */
void direction_start(struct direction *direction, const struct reading *first, int count);
/* Makes the next readings' current positive into the pack. */
int direction_apply(struct direction *direction, struct reading *readings, int count,
                    struct error *error);
/* Whether current that adds up like this is never negative, beyond noise. */
bool direction_is_unsigned(double most_positive, double most_negative, double positive,
                           double negative);
/* What to do about such a current, if it goes both ways. */
const char *direction_remedy(const struct layout *layout);
/* The error for such a current, where nothing shows which way any of it flows. */
int direction_ask(const struct layout *layout, bool noisy, struct error *error);
/* After the last row: an error if the direction was never settled. */
int direction_finish(const struct direction *direction, struct rows *rows, struct error *error);
/* "signed", "inverted", "charge", "discharge", "state", "counter" or "voltage". */
const char *direction_name(const struct direction *direction);

#endif
