#include "lib/logfile/size.h"

#include <math.h>
#include <stdio.h>

#include "lib/text/text.h"

/* For one charge or discharge. */
#define BATTERY_MAH 1e6 /* no battery gives more */
#define PACK_MAH 35e3   /* nor any that these gauges can count */
#define PACK_MA 1e5
#define PACK_WHOLE_AMPERES 10 /* more, with no decimal mark, are a logger's raw counts */
#define TRICKLE_MA 5e3        /* which may go in for ever */
#define LONG_HOURS 120        /* in rows SPARSE_S apart, or a tenth of that with LONG_MAH */
#define LONG_MAH 2e4
#define SPARSE_S 500

/* Shares of the voltage, under a steady current. */
#define FULL_SWING 0.12
#define LATE_SWING 0.03 /* once it has had a quarter of the time to settle */
#define SWING_ROWS 10
#define INSTANT_S 150
#define QUICK_S 360
#define SMALL_S 1200 /* for less than SMALL_MAH */
#define SMALL_MAH 150

/* What rules another unit out. */
#define LEAST_SWING_S 60
#define LEAST_SWING_MAH 20
#define LEAST_LOG_S 10
#define LEAST_STEP_S 0.005
#define MOST_STEP_S 7200

#define MOST_CHOICES 8
#define LISTED_MAH 1e5
#define LITTLE_MAH 1e4 /* beside BATTERY_MAH */

static void end_run(struct size *size)
{
    const struct size_run *run = &size->run;

    if (run->mah > size->largest.mah)
        size->largest = *run;
    if (run->rows >= SWING_ROWS &&
        fabs(run->drift_v) * run->mah > fabs(size->widest.drift_v) * size->widest.mah)
        size->widest = *run;
    size->run = (struct size_run){0};
}

static void add_flow(struct size *size, int64_t line, int rows, double hours, double current_ma)
{
    struct size_run *run = &size->run;

    size->hours += hours;
    if (current_ma == 0)
        return;
    if ((current_ma > 0) != run->charging)
        end_run(size);
    run->charging = current_ma > 0;
    run->line = run->rows ? run->line : line;
    run->rows += rows;
    run->hours += hours;
    run->mah += fabs(current_ma) * hours;
    size->mah += fabs(current_ma) * hours;
}

void size_add(struct size *size, const struct reading *from, const struct reading *to,
              double current_ma)
{
    struct size_run *run = &size->run;

    add_flow(size, from->line, 1, timeline_hours(from, to), current_ma);
    if (fabs(to->current_ma - from->current_ma) < 0.1 * fabs(current_ma) && from->voltage_v > 0 &&
        to->voltage_v > 0) {
        run->drift_v += to->voltage_v - from->voltage_v;
        run->volts = from->voltage_v > run->volts ? from->voltage_v : run->volts;
    }
    if (current_ma != 0 && !(run->rows & (run->rows - 1))) {
        run->early_v[1] = run->early_v[0];
        run->early_v[0] = run->drift_v;
    }
}

void size_add_many(struct size *size, const struct reading *from, const struct reading *next,
                   int count)
{
    const struct reading *middle = &next[count / 2], *last = &next[count - 1];
    const double hours = timeline_hours(from, last);

    /* Where little moves, one row can stand for all. */
    if ((fabs(from->current_ma) + fabs(middle->current_ma) + fabs(last->current_ma)) * hours <
        LITTLE_MAH) {
        add_flow(size, from->line, count, hours, from->current_ma);
        return;
    }
    for (; next <= last; from = next++)
        add_flow(size, from->line, 1, timeline_hours(from, next), from->current_ma);
}

static const struct column *current_of(const struct layout *layout)
{
    return &layout
                ->column[layout_has(layout, LOGFILE_CURRENT) ? LOGFILE_CURRENT : LOGFILE_DISCHARGE];
}

bool size_is_guessed(const struct layout *layout)
{
    return layout->column[LOGFILE_TIME].unit_from == UNIT_ASSUMED ||
           current_of(layout)->unit_from == UNIT_ASSUMED;
}

/* Of the run that moved the voltage most, if it is a good part of the log; else 0. */
static double swing(const struct size *size, bool late)
{
    const struct size_run *run = &size->widest;

    return run->mah > size->largest.mah / 4
               ? fabs(run->drift_v - (late ? run->early_v[1] : 0)) / run->volts
               : 0;
}

static double step_s(const struct size_run *run)
{
    return run->hours * 3600 / (double)(run->rows ? run->rows : 1);
}

static bool is_too_quick(const struct size *size)
{
    const double seconds = size->widest.hours * 3600;
    const bool small = size->widest.mah < SMALL_MAH;

    if (swing(size, false) > FULL_SWING)
        return seconds < (small ? SMALL_S : QUICK_S);
    return swing(size, true) > LATE_SWING && small && seconds < QUICK_S;
}

static bool is_too_slow(const struct size_run *run)
{
    return run->hours > LONG_HOURS &&
           step_s(run) > (run->mah > LONG_MAH ? SPARSE_S / 10 : SPARSE_S);
}

/* If the time were `longer` times as long, and the current `stronger` times as strong. */
static bool could_be(const struct size *size, double longer, double stronger, double most_mah)
{
    const struct size_run *run = &size->largest;

    if (run->mah * longer * stronger > (longer * stronger == 1 ? PACK_MAH : most_mah) ||
        run->mah * stronger > PACK_MA * run->hours ||
        (longer < 1 &&
         (step_s(run) * longer < LEAST_STEP_S || size->hours * 3600 * longer < LEAST_LOG_S)) ||
        (longer > 1 && step_s(run) * longer > MOST_STEP_S))
        return false;
    return swing(size, false) <= FULL_SWING ||
           (size->widest.hours * 3600 * longer >= LEAST_SWING_S &&
            size->widest.mah * longer * stronger >= LEAST_SWING_MAH);
}

static struct slice_text show_hours(double hours)
{
    struct slice_text shown;

    if (hours >= 48)
        snprintf(shown.text, sizeof(shown.text), "%.0f days", hours / 24);
    else if (hours >= 1)
        snprintf(shown.text, sizeof(shown.text), "%.1f h", hours);
    else if (hours >= 1.0 / 30)
        snprintf(shown.text, sizeof(shown.text), "%.0f min", hours * 60);
    else
        snprintf(shown.text, sizeof(shown.text), "%.3g s", hours * 3600);
    return shown;
}

/* The columns whose unit is in question; either may be NULL. */
struct suspects {
    const struct column *time, *current;
};

/* How many times the column's present unit `name` is; 0 if its numbers do not look like that. */
static double factor(const struct column *column, const char *name)
{
    const struct logfile_scale scale = unit_find_scaled(slice_of(name));

    if ((scale.times != 1 && column->marks) ||
        (name[0] == 'u' && column->largest > 0 && column->largest < 1e4))
        return 0;
    return unit_size(scale) / unit_size(column->meaning.scale);
}

/* Lists what each possible choice makes of the log, usual ones first. True if one is new. */
static bool list_choices(const struct size *size, struct suspects suspects, double most_mah,
                         struct error *list)
{
    static const char *const times[] = {"s", "ms", "min", "h", "us"};
    static const char *const currents[] = {"mA", "A", "10mA", "uA", "100mA"};
    const bool both = suspects.time && suspects.current;
    bool other = false;
    int count = 0;

    list->text[0] = '\0';
    for (size_t i = 0; i < (suspects.current ? COUNT_OF(currents) : 1); i++)
        for (size_t t = 0; t < (suspects.time ? COUNT_OF(times) : 1); t++) {
            const double longer = suspects.time ? factor(suspects.time, times[t]) : 1;
            const double stronger = suspects.current ? factor(suspects.current, currents[i]) : 1;
            const double mah = size->mah * longer * stronger;
            struct error choice;

            if (longer * stronger == 0 || !could_be(size, longer, stronger, most_mah) ||
                count++ >= MOST_CHOICES)
                continue;
            other |= longer != 1 || stronger != 1;
            error_set(&choice, "%s%s%s (%s, %.*f mAh)", suspects.time ? times[t] : "",
                      both ? " and " : "", suspects.current ? currents[i] : "",
                      show_hours(size->hours * longer).text, mah < 10 ? 2 : 0, mah);
            text_list_add(list->text, sizeof(list->text), choice.text);
        }
    return other;
}

/* No one unit is put forward: a likely one that is wrong would give a wrong total. */
static int refuse(const struct size *size, struct suspects suspects, const char *reason,
                  struct error *error)
{
    const bool both = suspects.time && suspects.current;
    const struct column *first = suspects.time ? suspects.time : suspects.current;
    struct error names, list;

    list_choices(size, suspects, LISTED_MAH, &list);
    if (both)
        error_set(&names, "'%.30s' and '%.30s'", first->name.text, suspects.current->name.text);
    else
        error_set(&names, "'%.30s'", first->name.text);
    return error_set(
        error, "%s %s %s%s%s, %s; give %s%s%s", names.text,
        first->unit_from != UNIT_ASSUMED || (both && suspects.current->unit_from != UNIT_ASSUMED)
            ? "cannot be right: in"
        : both ? "have no unit, and as"
               : "has no unit, and as",
        unit_show(first->meaning.scale).text, both ? " and " : "",
        both ? unit_show(suspects.current->meaning.scale).text : "", reason,
        both            ? "both --time-unit and --current-unit"
        : suspects.time ? "--time-unit"
                        : "--current-unit",
        list.text[0] ? ". The log's length and all that it moves would be, in " : "", list.text);
}

static bool is_too_strong(const struct size *size, const struct column *current)
{
    const struct size_run *run = &size->largest;

    return current->meaning.scale.unit == unit_named("A") &&
           (current->largest * 1e3 > PACK_MA ||
            (current->largest > PACK_WHOLE_AMPERES && !current->marks) ||
            (run->hours > 1.0 / 6 && run->mah > PACK_MA * run->hours));
}

/* A guess must give what a pack gives, unless no other unit would. */
static int check_guess(const struct size *size, struct suspects guessed, const char *flow,
                       struct error *error)
{
    const struct size_run *run = &size->largest;
    const bool in_seconds = guessed.time && scales_is_bare_count(guessed.time);
    struct error reason;
    bool has_rival;

    if (guessed.current && is_too_strong(size, guessed.current)) {
        error_set(&reason, "%.6g A flow, which is too much",
                  fmax(guessed.current->largest, run->mah / run->hours / 1e3));
        return refuse(size, guessed, reason.text, error);
    }
    if (!in_seconds && !guessed.current)
        return 0;
    has_rival = list_choices(size, guessed, PACK_MAH, &reason);
    if (has_rival && (run->mah > PACK_MAH || (in_seconds && is_too_slow(run))))
        return refuse(size, guessed, flow, error);
    if (!in_seconds || !is_too_quick(size) || !(has_rival || size->widest.hours * 3600 < INSTANT_S))
        return 0;
    error_set(&reason, "the voltage moves by %.0f %% in %s under a steady current from line %lld",
              100 * swing(size, false), show_hours(size->widest.hours).text,
              (long long)size->widest.line);
    return refuse(size, guessed, reason.text, error);
}

static bool is_impossible(const struct size_run *run, const struct column *current,
                          enum size_witness witness)
{
    const double ma = run->mah / run->hours;

    if (witness == SIZE_DENIED ||
        (ma > PACK_MA && current->meaning.scale.unit == unit_named("A") && !current->marks))
        return true;
    return run->mah > BATTERY_MAH && (!run->charging || ma > TRICKLE_MA || step_s(run) > SPARSE_S);
}

int size_check(struct size *size, struct rows *rows, enum size_witness witness, struct error *error)
{
    const struct layout *layout = &rows->layout;
    const struct column *time = &layout->column[LOGFILE_TIME], *current = current_of(layout);
    const struct size_run *run = &size->largest;
    const struct suspects guessed = {time->unit_from == UNIT_ASSUMED ? time : NULL,
                                     current->unit_from == UNIT_ASSUMED ? current : NULL};
    struct suspects stated = {NULL, current->unit_from != UNIT_OPTION ? current : NULL};
    struct error flow;

    end_run(size);
    if (layout->exported || witness == SIZE_CONFIRMED)
        return 0;
    error_set(&flow, "%.*f Ah flow one way in %s from line %lld", run->mah < 1e4 ? 2 : 0,
              run->mah / 1e3, show_hours(run->hours).text, (long long)run->line);
    if (check_guess(size, guessed, flow.text, error) < 0)
        return -1;
    /* No unit of time makes too strong a current weaker. */
    if (guessed.time || (layout->time_is_number && time->unit_from != UNIT_OPTION &&
                         time->unit_from != UNIT_DATE && run->mah <= PACK_MA * run->hours))
        stated.time = time;
    if (run->mah <= PACK_MAH || !(stated.time || stated.current))
        return 0;
    if (is_impossible(run, current, witness))
        return refuse(size, stated, flow.text, error);
    error_set(notes_remark(&rows->notes),
              "about %s, which is more than these gauges can count; check --time-unit and "
              "--current-unit",
              flow.text);
    return 0;
}
