#include "lib/logfile/survey.h"

#include <math.h>
#include <string.h>

#include "lib/logfile/convention.h"
#include "lib/logfile/counter.h"
#include "lib/logfile/polarity.h"
#include "lib/logfile/stretches.h"
#include "lib/logfile/testimony.h"

#define LOOK_EVERY 1024      /* rows */
#define ENOUGH_ROWS 50000    /* where they leave no question open */
#define MOST_ROWS 250000     /* unless the current is never negative */
#define MOST_NOISE_MA 100    /* that a logger may show at rest */
#define LEAST_WRAPPED 0xD000 /* -12 A, in mA and 16 bits */
#define LEAST_HIDDEN 0.1     /* of all the charge */
#define MOST_OFFSET 0.03     /* of the highest current */
#define MOST_AT_REST 0.1     /* of the current under charge or discharge */
#define MOST_UNCLEAR 0.02    /* of all the charge */

struct survey {
    const struct layout *layout;
    bool asks_sign, asks_interval;
    int64_t rows;
    struct convention convention;
    struct polarity polarity;
    struct stretches falling; /* of a current that has never been positive */
    /* Sums over rows of the current as written. */
    double positive, negative, most_positive, most_negative;
    double stated, unstated; /* under charge or discharge, and under no known state */
    double at_rest;          /* well into a state of rest, and more than an offset */
    double by_state[STATE_DISCHARGE + 1];
    double rise_mah, fall_mah; /* of the counter */
};

static bool is_unsigned(const struct survey *survey)
{
    return direction_is_unsigned(survey->most_positive, survey->most_negative, survey->positive,
                                 survey->negative);
}

/* More than a step's tail or a meter's offset, as when "Idle" only means that nothing charges. */
static bool flows_at_rest(const struct survey *survey)
{
    return survey->at_rest > MOST_AT_REST * survey->stated;
}

static bool state_tells(const struct survey *survey)
{
    return survey->stated > 0 && survey->unstated <= 0.01 * survey->stated &&
           !flows_at_rest(survey);
}

static bool counter_falls(const struct survey *survey)
{
    return survey->fall_mah > 0.05 * survey->rise_mah;
}

static bool has_seen_enough(const struct survey *survey)
{
    const bool enough = survey->rows >= ENOUGH_ROWS;
    enum polarity_verdict verdict;

    if (survey->asks_interval && !(enough && survey->convention.moved_mah > 0) &&
        survey->rows < MOST_ROWS)
        return false;
    if (!survey->asks_sign || (enough && state_tells(survey)))
        return true;
    if (is_unsigned(survey) || survey->most_negative == 0 ||
        (survey->most_negative < MOST_NOISE_MA && survey->rows < MOST_ROWS))
        return false;
    if (!layout_has(survey->layout, LOGFILE_VOLTAGE) && !layout_has_counter(survey->layout))
        return true;
    verdict = polarity_judge(&survey->polarity);
    return survey->rows >= MOST_ROWS || (verdict == POLARITY_AS_WRITTEN && survey->positive > 0) ||
           (enough && (verdict == POLARITY_AS_WRITTEN || verdict >= POLARITY_INVERTED_BY_VOLTAGE));
}

static bool look(void *context, const struct reading *from, const struct reading *to)
{
    struct survey *survey = context;
    const double ma = fabs(from->current_ma);

    if (from->current_ma > 0) {
        survey->positive += ma;
        survey->most_positive = ma > survey->most_positive ? ma : survey->most_positive;
    } else {
        survey->negative += ma;
        survey->most_negative = ma > survey->most_negative ? ma : survey->most_negative;
    }
    survey->by_state[from->state] += from->current_ma;
    if (from->state == STATE_REST && to->state == STATE_REST && from != to &&
        ma > MOST_OFFSET * survey->most_positive)
        survey->at_rest += ma;
    survey->stated += from->state >= STATE_CHARGE ? ma : 0;
    survey->unstated += from->state == STATE_UNKNOWN ? ma : 0;
    if (!isnan(to->counted_mah[0])) {
        const struct counted counted = counter_between(from, to);

        if (!counted.restarted)
            *(counted.mah > 0 ? &survey->rise_mah : &survey->fall_mah) += fabs(counted.mah);
    }
    if (survey->asks_interval)
        convention_add(&survey->convention, from, to);
    if (survey->asks_sign)
        polarity_add(&survey->polarity, from, to);
    if (survey->asks_sign && survey->most_positive <= 0.01 * survey->most_negative)
        stretches_add(&survey->falling, from, to);
    return ++survey->rows % LOOK_EVERY || !has_seen_enough(survey);
}

static void settle_interval(struct timeline *line, const struct survey *survey)
{
    const struct layout *layout = survey->layout;
    const enum logfile_role witness = convention_shows_before(&survey->convention);

    if (witness == LOGFILE_TIME)
        return;
    line->interval = LOGFILE_INTERVAL_BEFORE;
    error_set(notes_finding(&line->rows.notes),
              "each row stands for the time before it, since that agrees with '%s' (see "
              "--interval)",
              witness == LOGFILE_COUNTER ? layout_counter_name(layout)
                                         : layout->column[witness].name.text);
}

static int settle_polarity(struct rows *rows, const struct survey *survey,
                           struct direction *direction, struct error *error)
{
    const struct layout *layout = &rows->layout;
    const enum polarity_verdict verdict = polarity_judge(&survey->polarity);

    if (verdict < POLARITY_SUSPECT || survey->stated > 0) {
        direction->looks_inverted = verdict >= POLARITY_DOUBTFUL;
        return 0;
    }
    if (verdict == POLARITY_SUSPECT)
        return error_set(error,
                         "'%s' mostly moves as if '%s' were positive in discharge; if it is, give "
                         "--current inverted, and if it is positive in charge, --current signed",
                         layout->column[LOGFILE_VOLTAGE].name.text, layout_current_name(layout));
    direction->sign = LOGFILE_SIGN_INVERTED;
    error_set(notes_remark(&rows->notes),
              "'%s' is positive in discharge, as '%s' shows, so it is read as with --current "
              "inverted (--current signed takes it as written)",
              layout_current_name(layout),
              verdict == POLARITY_INVERTED_BY_VOLTAGE ? layout->column[LOGFILE_VOLTAGE].name.text
                                                      : layout_counter_name(layout));
    return 0;
}

/* The advice must fit what is known: no one way is offered for a log that goes both. */
static int ask_way(const struct survey *survey, const struct stretches *found, struct error *error)
{
    const double total_mah = found->way_mah[0] + found->way_mah[1] + found->unclear_mah;
    const bool out = found->way_mah[0] > 0.001 * total_mah || found->may_go[0];
    const bool in = found->way_mah[1] > 0.001 * total_mah || found->may_go[1];
    struct error where = {.text = "in its smallest values"};

    if (found->way_mah[0] + found->way_mah[1] == 0 || (!in && !out))
        return direction_ask(survey->layout, survey->negative > 0, error);
    if (found->most_unclear_mah > 0)
        error_set(&where, "on lines %lld to %lld", (long long)found->unclear_line,
                  (long long)found->unclear_last_line);
    return error_set(error,
                     "the current in '%s' is never %s, and nothing shows clearly which way it "
                     "flows %s; %s %s",
                     layout_current_name(survey->layout),
                     survey->negative > survey->positive ? "positive" : "negative", where.text,
                     in && out ? "the log seems both to charge and to discharge, so"
                     : in      ? "if that is a charge like the rest, give --current charge; else"
                          : "if that is a discharge like the rest, give --current discharge; else",
                     direction_remedy(survey->layout));
}

static int settle_ways(struct timeline *line, const struct survey *survey,
                       struct direction *direction, struct error *error)
{
    static const char *const names[] = {"state", "counter", "voltage"};
    const struct layout *layout = survey->layout;
    struct stretches found = {.interval = line->interval,
                              .counter_falls = counter_falls(survey),
                              .turns = &direction->turns,
                              .error = error};
    enum witness witness = WITNESS_VOLTAGE;
    const char *way;
    double clear_mah;

    if (timeline_survey(line, stretches_add, &found, error) < 0 || stretches_finish(&found) < 0)
        return -1;
    clear_mah = found.way_mah[0] + found.way_mah[1];
    /* A state column gets its own error, which names the cell. */
    if (clear_mah == 0 || found.unclear_mah > MOST_UNCLEAR * clear_mah ||
        (found.unclear_line && found.shown_mah[WITNESS_STATE] == clear_mah && direction->by_state))
        return direction->by_state && survey->stated > 0 && !flows_at_rest(survey)
                   ? 0
                   : ask_way(survey, &found, error);
    for (enum witness other = WITNESS_STATE; other < WITNESS_VOLTAGE; other++)
        witness = found.shown_mah[other] > found.shown_mah[witness] ? other : witness;
    direction->sign = LOGFILE_SIGN_UNSIGNED;
    direction->shown_by = names[witness];
    way = !found.way_line[0] ? "a charge" : !found.way_line[1] ? "a discharge" : "where it turns";
    error_set(
        notes_finding(&line->rows.notes), "'%s' has no sign, and '%s' shows %s (see --current)",
        layout_current_name(layout),
        witness == WITNESS_COUNTER
            ? layout_counter_name(layout)
            : layout->column[witness == WITNESS_STATE ? LOGFILE_STATE : LOGFILE_VOLTAGE].name.text,
        way);
    return 0;
}

/* A current that is never positive is a discharge, unless much of it clearly goes each way. */
static bool hides_charge(struct survey *survey)
{
    const double *mah = survey->falling.way_mah;

    stretches_finish(&survey->falling);
    return direction_is_unsigned(survey->most_negative, survey->most_positive, survey->negative,
                                 survey->positive) &&
           survey->stated == 0 &&
           fmin(mah[0], mah[1]) > LEAST_HIDDEN * (mah[0] + mah[1] + survey->falling.unclear_mah);
}

/* A smart battery's register, read as if it had no sign. A counter may bear the values out. */
static int check_wrapping(const struct survey *survey, struct error *error)
{
    const struct column *current = &survey->layout->column[LOGFILE_CURRENT];
    const double most = survey->most_positive / unit_size(current->meaning.scale);

    if (survey->negative > 0 || current->fractions || most < LEAST_WRAPPED || most > UINT16_MAX ||
        unit_size(current->meaning.scale) < 1 ||
        survey->rise_mah + survey->fall_mah > survey->polarity.moved_mah / 2)
        return 0;
    return error_set(error,
                     "'%s' is never negative and reaches %.0f, which is how %.0f looks in 16 bits "
                     "without a sign; take 65536 from each value above 32767 (only if %.0f A did "
                     "flow, give --current unsigned)",
                     current->name.text, most, most - 65536, survey->most_positive / 1e3);
}

/* 1 if there is nothing against the state column, 0 if it is to be left out, -1 for an error. */
static int check_state(struct timeline *line, const struct survey *survey, struct error *error)
{
    const enum polarity_verdict verdict = polarity_judge(&survey->polarity);
    const bool clear = verdict == POLARITY_AS_WRITTEN || verdict >= POLARITY_INVERTED_BY_VOLTAGE;
    struct testimony seen = {.rows = survey->rows < MOST_ROWS ? survey->rows : MOST_ROWS,
                             .has_sign = !is_unsigned(survey),
                             .looks_inverted = verdict >= POLARITY_SUSPECT,
                             .goes_both_ways =
                                 clear && fmin(survey->positive, survey->negative) >
                                              LEAST_HIDDEN * (survey->positive + survey->negative),
                             .counter_falls = counter_falls(survey)};

    memcpy(seen.sum, survey->by_state, sizeof(seen.sum));
    return survey->asks_sign && survey->stated > 0 ? testimony_check(line, &seen, error) : 1;
}

int survey_log(struct timeline *line, struct direction *direction, struct error *error)
{
    struct rows *rows = &line->rows;
    struct layout *layout = &rows->layout;
    const bool forced = direction->sign == LOGFILE_SIGN_UNSIGNED;
    const struct survey blank = {
        .layout = layout,
        .asks_sign = !direction->sign || forced,
        .asks_interval = !rows->options.interval &&
                         (layout_has_counter(layout) || layout_has(layout, LOGFILE_STEP_TIME))};
    struct survey survey = blank;
    int believed;

    line->interval = rows->options.interval ? rows->options.interval : LOGFILE_INTERVAL_AFTER;
    if (!survey.asks_sign && !survey.asks_interval)
        return 0;
    if (timeline_survey(line, look, &survey, error) < 0 ||
        (!direction->sign && check_wrapping(&survey, error) < 0))
        return -1;
    if (survey.asks_interval)
        settle_interval(line, &survey);
    if ((believed = check_state(line, &survey, error)) < 0)
        return -1;
    if (!believed) {
        layout->column[LOGFILE_STATE].index = -1;
        direction->by_state = false;
        survey = blank;
        if (timeline_survey(line, look, &survey, error) < 0)
            return -1;
    }
    if (forced && survey.positive + survey.negative == 0)
        direction->sign = LOGFILE_SIGN_SIGNED;
    else if (forced || (survey.asks_sign &&
                        (is_unsigned(&survey) ? !state_tells(&survey) : hides_charge(&survey))))
        return settle_ways(line, &survey, direction, error);
    else if (survey.asks_sign && !is_unsigned(&survey))
        return settle_polarity(rows, &survey, direction, error);
    return 0;
}
