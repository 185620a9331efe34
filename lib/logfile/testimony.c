#include "lib/logfile/testimony.h"

#include "lib/logfile/stretches.h"

#define MOST_DENIED 0.03 /* of all the charge */

struct hearing {
    const struct testimony *seen;
    int64_t rows;
    enum state last_way;
    struct stretches stretches;
};

static bool is_turned(const struct testimony *seen, enum state state)
{
    return state == STATE_DISCHARGE ? seen->sum[state] > 0
                                    : state == STATE_CHARGE && seen->sum[state] < 0;
}

/* The reading, with the way for its state that following the column would give its current. */
static struct reading as_followed(const struct hearing *hearing, const struct reading *reading)
{
    const enum state way = reading->state == STATE_REST ? hearing->last_way : reading->state;
    struct reading followed = *reading;

    if (reading->state != STATE_UNKNOWN)
        followed.state = (reading->current_ma > 0) != is_turned(hearing->seen, way)
                             ? STATE_CHARGE
                             : STATE_DISCHARGE;
    return followed;
}

static bool hear(void *context, const struct reading *from, const struct reading *to)
{
    struct hearing *hearing = context;
    struct reading pair[2];

    hearing->last_way = from->state >= STATE_CHARGE ? from->state : hearing->last_way;
    pair[0] = as_followed(hearing, from);
    pair[1] = as_followed(hearing, to);
    stretches_add(&hearing->stretches, &pair[0], &pair[1]);
    return ++hearing->rows < hearing->seen->rows;
}

int testimony_check(struct timeline *line, const struct testimony *seen, struct error *error)
{
    struct layout *layout = &line->rows.layout;
    const struct column *state = &layout->column[LOGFILE_STATE];
    const bool says_both = seen->sum[STATE_CHARGE] != 0 && seen->sum[STATE_DISCHARGE] != 0;
    const bool turns = is_turned(seen, STATE_CHARGE) || is_turned(seen, STATE_DISCHARGE);
    struct hearing hearing = {.seen = seen,
                              .stretches = {.interval = line->interval,
                                            .counter_falls = seen->counter_falls,
                                            .doubts_state = true,
                                            .seeks_turns = !says_both}};
    const struct stretches *found = &hearing.stretches;
    bool by_counter, outvoted;
    double most_mah;
    struct error clash;

    if (!says_both && seen->goes_both_ways && state->meaning.rank != RANK_OPTION) {
        error_set(notes_finding(&line->rows.notes),
                  "'%s' is not used, since it names one way and the current goes both",
                  state->name.text);
        return 0;
    }
    /* A sign that agrees with it is a second witness. */
    if ((seen->has_sign && !turns && (says_both || !seen->looks_inverted)) ||
        !(layout_has(layout, LOGFILE_VOLTAGE) || layout_has_counter(layout)))
        return 1;
    if (timeline_survey(line, hear, &hearing, error) < 0)
        return -1;
    stretches_finish(&hearing.stretches);
    most_mah = MOST_DENIED * (found->way_mah[0] + found->way_mah[1] + found->unclear_mah);
    if (found->denied_mah[DENIED_BY_COUNTER] + found->denied_mah[DENIED_BY_VOLTAGE] +
            found->denied_mah[DENIED_FAINTLY] <=
        most_mah)
        return 1;
    by_counter = found->denied_mah[DENIED_BY_COUNTER] > most_mah;
    /* One word for both ways is a program's name. */
    outvoted = by_counter || (seen->has_sign && turns && !seen->looks_inverted) ||
               (!says_both && found->way_mah[0] > most_mah && found->way_mah[1] > most_mah);
    error_set(&clash, "'%s' shows the current going the other way than '%s' says, from line %lld",
              by_counter ? layout_counter_name(layout) : layout->column[LOGFILE_VOLTAGE].name.text,
              state->name.text, (long long)found->denied_line);
    if (state->meaning.rank == RANK_OPTION ||
        (!outvoted && found->denied_mah[DENIED_BY_VOLTAGE] <= most_mah)) {
        error_set(notes_remark(&line->rows.notes),
                  "%s; the state is followed (--state-column none leaves it out)", clash.text);
        return 1;
    }
    if (!outvoted)
        return error_set(error,
                         "%s; if the state is wrong, give --state-column none, and if the voltage "
                         "misleads, --state-column %d",
                         clash.text, state->index + 1);
    error_set(notes_remark(&line->rows.notes), "%s, so the state is not used (see --state-column)",
              clash.text);
    return 0;
}
