/* The interlocks that tripped during one run. */
#ifndef DAEMON_SCENARIOS_TRIPS_H
#define DAEMON_SCENARIOS_TRIPS_H

#include "daemon/scenarios/words.h"

/* Later ones are only counted. */
#define TRIPS_LISTED 20

struct trips {
    unsigned seen[MAX_BENCH_OUTPUTS]; /* each output's own count, when it was last looked at */
    unsigned count, listed_count;
    struct trip {
        char output[OUTPUT_NAME_SIZE], reason[REASON_SIZE];
        int64_t time_us; /* since the run began */
        unsigned step;   /* 0 in a recording */
    } listed[TRIPS_LISTED];
};

/* Forgets all, and counts from this moment. */
void trips_start(struct trips *trips, const struct snapshot *now);
/* Notes what has tripped since the last look, in a snapshot of the run. True if anything has. */
bool trips_look(struct trips *trips, const struct snapshot *now);
/* The report's "trips" and "trip_count", as a new object. */
json_t *trips_view(const struct trips *trips);
/* Such as "the load tripped 50 min into the run: ..."; or "" with no trip. */
struct words trips_words(const struct trips *trips);

#endif
