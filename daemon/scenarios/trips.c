#include "daemon/scenarios/trips.h"

#include "daemon/json/fields.h"
#include "lib/text/text.h"

void trips_start(struct trips *trips, const struct snapshot *now)
{
    *trips = (struct trips){0};
    for (unsigned i = 0; i < now->output_count; i++)
        trips->seen[i] = now->outputs[i].trips;
}

bool trips_look(struct trips *trips, const struct snapshot *now)
{
    const unsigned count_before = trips->count;

    for (unsigned i = 0; i < now->output_count; i++) {
        const struct output_state *output = &now->outputs[i];
        const unsigned fresh = output->trips - trips->seen[i];
        struct trip trip;

        if (fresh == 0)
            continue;
        trip = (struct trip){.time_us =
                                 output->trip_us - time_earlier(now->run.began_us, output->trip_us),
                             .step = now->run.step};
        text_copy(trip.output, sizeof(trip.output), output->name);
        text_copy(trip.reason, sizeof(trip.reason), output->trip_reason);
        if (trips->listed_count < TRIPS_LISTED)
            trips->listed[trips->listed_count++] = trip;
        trips->seen[i] = output->trips;
        trips->count += fresh;
    }
    return trips->count != count_before;
}

static struct words trip_words(const struct trip *trip)
{
    struct words words = {""};

    words_add(&words, "the %s tripped %s into the run (%s)", trip->output,
              words_duration(trip->time_us).text, trip->reason);
    return words;
}

json_t *trips_view(const struct trips *trips)
{
    json_t *list = json_array();

    for (const struct trip *trip = trips->listed; trip < trips->listed + trips->listed_count;
         trip++)
        json_array_append_new(list, json_pack("{s:s, s:s, s:o, s:o, s:s}", "output", trip->output,
                                              "reason", trip->reason, "time_s",
                                              json_seconds(trip->time_us), "step",
                                              trip->step ? json_integer(trip->step) : json_null(),
                                              "text", words_sentence(trip_words(trip).text).text));
    return json_pack("{s:o, s:i}", "trips", list, "trip_count", (int)trips->count);
}

struct words trips_words(const struct trips *trips)
{
    struct words words = {""};

    if (trips->count > 0)
        words = trip_words(&trips->listed[0]);
    if (trips->count > 1)
        words_add(&words, ", the first of %u trips", trips->count);
    return words;
}
