#include "lib/logfile/audit.h"

#include <math.h>

#include "lib/logfile/counter.h"
#include "lib/text/text.h"

#define MOST_DIFFERENCE 0.02
#define MOST_GRAIN_MAH 10
#define WILDLY 8
#define GROSSLY 1.5 /* seconds and amperes for minutes and 10 mA are out by only 100 to 60 */

void audit_start(struct audit *audit, const struct timeline *line)
{
    const struct layout *layout = &line->rows.layout;
    const enum logfile_sign sign = line->rows.options.sign;

    *audit =
        (struct audit){.counts = layout_has_counter(layout),
                       .guessed = size_is_guessed(layout),
                       .one_way = sign == LOGFILE_SIGN_CHARGE || sign == LOGFILE_SIGN_DISCHARGE,
                       .grain_mah = MOST_GRAIN_MAH,
                       .stretches.interval = line->interval};
    audit->wanted = audit->counts || audit->guessed || audit->one_way;
}

static void count(struct audit *audit, const struct reading *from, const struct reading *to,
                  double mah)
{
    const struct counted counted = counter_between(from, to);
    const double size_mah = fabs(counted.mah) + counted.discharge_mah;

    audit->ours_mah[audit->charging] += mah;
    audit->theirs_mah[audit->charging || !isnan(to->counted_mah[1])] += fabs(counted.mah);
    audit->theirs_mah[0] += counted.discharge_mah;
    if (counted.restarted)
        audit->unseen_mah[audit->charging] += fmax(mah - size_mah, 0);
    if (size_mah > 0 && size_mah < audit->grain_mah)
        audit->grain_mah = size_mah;
}

void audit_add(struct audit *audit, const struct reading *from, const struct reading *to,
               double current_ma)
{
    const double hours = timeline_hours(from, to), mah = fabs(current_ma) * hours;
    const double way = current_ma != 0 ? current_ma : from->current_ma + to->current_ma;

    if (way != 0)
        audit->charging = way > 0;
    if (audit->counts)
        count(audit, from, to, mah);
    if (audit->one_way)
        stretches_add(&audit->stretches, from, to);
    size_add(&audit->size, from, to, current_ma);
}

double audit_counted_mah(const struct audit *audit, bool charge)
{
    if (audit->theirs_mah[charge] > 0)
        return audit->theirs_mah[charge];
    /* One that stands still while a current flows does not count that way. */
    return audit->theirs_mah[!charge] > 0 &&
                   audit->ours_mah[charge] <= 0.001 * audit->ours_mah[!charge]
               ? 0
               : NAN;
}

/* The usual unit that is `ratio` times the column's, or "". */
static struct slice_text unit_times(const struct column *column, double ratio)
{
    static const char *const names[] = {"s", "ms", "us", "min",  "h",    "d",
                                        "A", "mA", "uA", "10mA", "100mA"};

    for (size_t i = 0; column->index >= 0 && column->unit_from && i < COUNT_OF(names); i++) {
        const struct logfile_scale scale = unit_find_scaled(slice_of(names[i]));

        if (scale.unit->role == column->meaning.role &&
            fabs(unit_size(scale) / unit_size(column->meaning.scale) / ratio - 1) < 0.1)
            return unit_show(scale);
    }
    return (struct slice_text){""};
}

static void advise(const struct layout *layout, double ratio, struct error *advice)
{
    const struct slice_text time = unit_times(&layout->column[LOGFILE_TIME], ratio);
    const struct slice_text current = unit_times(&layout->column[LOGFILE_CURRENT], ratio);

    if (fabs(log(ratio)) < log(GROSSLY))
        error_set(advice, "the result uses the current (see --interval, --gaps and --current)");
    else if (time.text[0] && current.text[0])
        error_set(advice,
                  "they would agree if the time were in %s or the current in %s, so give both "
                  "--time-unit and --current-unit",
                  time.text, current.text);
    else if (time.text[0] || current.text[0])
        error_set(advice, "they would agree with --%s-unit %s%s", time.text[0] ? "time" : "current",
                  time.text, current.text);
    else
        error_set(advice, "check --time-unit, --current-unit, --current and --counter-unit");
}

static int compare_totals(const struct audit *audit, struct rows *rows, struct error *error)
{
    const double ours_mah = audit->ours_mah[0] + audit->ours_mah[1];
    const double theirs_mah = audit->theirs_mah[0] + audit->theirs_mah[1];

    for (int way = 0; way < 2 && theirs_mah > 0 && ours_mah > 0; way++) {
        const double ours = audit->ours_mah[way], theirs = audit->theirs_mah[way];
        const double slack = fmax(audit->unseen_mah[way] + fmin(audit->grain_mah, theirs_mah / 10),
                                  MOST_DIFFERENCE * fmax(theirs, theirs_mah / 20));
        const bool gross = theirs > theirs_mah / 4 && fabs(log(theirs / ours)) >= log(GROSSLY);
        const bool refused = gross && audit->guessed;
        struct error advice;

        if (theirs == 0 || fabs(ours - theirs) <= slack)
            continue;
        advise(&rows->layout, gross ? theirs / ours : 1, &advice);
        error_set(refused ? error : notes_remark(&rows->notes),
                  "the instrument's own '%s' counts %.5g mAh of %s, where the current gives %.5g "
                  "mAh; %s%s",
                  way == 0 && layout_has(&rows->layout, LOGFILE_DISCHARGE_COUNTER)
                      ? rows->layout.column[LOGFILE_DISCHARGE_COUNTER].name.text
                      : layout_counter_name(&rows->layout),
                  theirs, way ? "charge" : "discharge", ours, advice.text,
                  refused ? "; if it counts something else, give --counter-column none" : "");
        if (refused)
            return -1;
    }
    return 0;
}

static enum size_witness witness_of(const struct audit *audit, const struct layout *layout)
{
    const enum unit_source from = layout->column[layout_counter_role(layout)].unit_from;
    const double ratio =
        (audit->ours_mah[0] + audit->ours_mah[1]) / (audit->theirs_mah[0] + audit->theirs_mah[1]);

    if (!isfinite(ratio) || from == UNIT_ASSUMED || from == UNIT_COUNTER)
        return SIZE_UNWITNESSED;
    if (ratio > WILDLY)
        return SIZE_DENIED;
    return ratio < GROSSLY && ratio > 1 / GROSSLY ? SIZE_CONFIRMED : SIZE_UNWITNESSED;
}

static void check_way(struct audit *audit, struct rows *rows)
{
    const bool other = rows->options.sign == LOGFILE_SIGN_DISCHARGE;
    const struct stretches *found = &audit->stretches;

    stretches_finish(&audit->stretches);
    if (found->way_mah[other] > MOST_DIFFERENCE * (found->way_mah[!other] + found->unclear_mah))
        error_set(notes_remark(&rows->notes),
                  "%.0f mAh from line %lld on looks like %s, but counts as %s, as --current asks; "
                  "--current unsigned finds the way of each stretch",
                  found->way_mah[other], (long long)found->way_line[other],
                  other ? "charge" : "discharge", other ? "discharge" : "charge");
}

int audit_finish(struct audit *audit, struct rows *rows, struct error *error)
{
    if (audit->one_way)
        check_way(audit, rows);
    if (compare_totals(audit, rows, error) < 0)
        return -1;
    return size_check(&audit->size, rows, witness_of(audit, &rows->layout), error);
}
