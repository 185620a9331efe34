/*
 * Random tests of a battery, written in other units, with another sign and with rows that stand for
 * the other side of their time. Each gives the true totals or a refusal, and never another number,
 * also when the refusal's advice is followed.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "lib/text/text.h"
#include "tests/unit/logfile/reading.h"
#include "tests/unit/unit.h"

#define PICK(list) (list)[unit_between(0, COUNT_OF(list) - 1)]
#define MOST_SPANS 20000
#define ROUNDS 40
#define OPTIONS_SIZE 100

/* A time in which the current is steady. */
struct span {
    double start_s, seconds, step_start_s, ma;
    double first_v, last_v;
};

struct test {
    int count;
    struct span spans[MOST_SPANS];
    double mah[2]; /* discharge, charge */
};

struct battery {
    int cells;
    bool lithium;
    double mah, ohms, charge; /* of a cell; `charge` is from 0 to 1 */
    double lag_v, noise_v;    /* the first relaxes in a few minutes */
};

static double between(double low, double high)
{
    return low + (high - low) * (double)unit_between(0, 1000000) / 1e6;
}

static double volts(const struct battery *battery, double ma)
{
    const double x = battery->charge;
    const double open_v = battery->lithium
                              ? 3.45 + 0.7 * x - 0.5 * exp(-20 * x)
                              : 1.2 + 0.08 * x - 0.2 * exp(-25 * x) + 0.08 * pow(x, 12);

    return battery->cells * (open_v + battery->lag_v + ma / 1000 * battery->ohms +
                             between(-battery->noise_v, battery->noise_v));
}

static void add_step(struct test *test, struct battery *battery, double ma, double seconds,
                     double period_s)
{
    const double start_s = test->count * period_s;

    for (int i = 0; i * period_s < seconds && test->count < MOST_SPANS; i++) {
        struct span *span = &test->spans[test->count++];
        const double goal_v = ma / 1000 * battery->ohms;

        *span = (struct span){start_s + i * period_s, period_s, start_s, ma, volts(battery, ma), 0};
        battery->charge += ma * period_s / 3600 / battery->mah;
        battery->lag_v = goal_v + (battery->lag_v - goal_v) * exp(-period_s / 100);
        span->last_v = volts(battery, ma);
        test->mah[ma > 0] += fabs(ma) * period_s / 3600;
    }
}

/* With `whole`, each step takes the battery from one end to the other. */
static void random_test(struct test *test, bool whole, double least_mah, bool rests_first)
{
    static const double periods_s[] = {10, 30, 60, 120};
    const double period_s = PICK(periods_s),
                 mah = least_mah * pow(20000 / least_mah, between(0, 1));
    /* In minutes taken as seconds, a slow test of a large pack is a quick one of a small pack. */
    const double least_rate = whole && mah > 8000 ? 0.2 : 0.06;
    struct battery battery = {.cells = (int)unit_between(1, 8),
                              .lithium = unit_between(0, 1),
                              .mah = mah,
                              .ohms = between(20, 100) / mah,
                              .charge = whole ? 0.02 + 0.95 * (double)unit_between(0, 1)
                                              : between(0.1, 0.9),
                              .noise_v = unit_between(0, 1) ? between(0, 0.002) : 0};

    test->count = 0;
    test->mah[0] = test->mah[1] = 0;
    for (int64_t steps = unit_between(1, 5); steps > 0; steps--) {
        const bool in = battery.charge < 0.3 || (battery.charge < 0.7 && unit_between(0, 1));
        const double goal = whole ? (in ? 0.99 : 0.01)
                            : in  ? between(battery.charge + 0.25, 0.97)
                                  : between(0.05, battery.charge - 0.24);
        const double rate = least_rate * pow(1.5 / least_rate, between(0, 1));
        const double ma = ceil(rate * mah / 10) * 10 * (in ? 1 : -1);

        if (unit_between(0, 2) || (test->count == 0 && (rests_first || (!whole && rate < 0.3))))
            add_step(test, &battery, 0, between(120, 1200), period_s);
        add_step(test, &battery, ma, (goal - battery.charge) * mah / ma * 3600 - period_s,
                 period_s);
    }
    if (unit_between(0, 1))
        add_step(test, &battery, 0, between(120, 600), period_s);
}

enum sign { AS_IS, TURNED, DROPPED };
enum counter { NO_COUNTER, NET, BY_STEP, EACH_WAY };

struct unit {
    const char *name;
    double size;
};

struct disguise {
    struct unit time, current, counter_unit;
    bool time_named, current_named, before, dated, stepped;
    const char *const *states; /* for discharge, rest and charge; or NULL */
    enum sign sign;
    enum counter counter;
};

/* What is hidden has a witness; with `whole`, that may be just the size of a battery. */
static struct disguise random_disguise(bool whole)
{
    static const char *const states[][3] = {
        {"D", "R", "C"},
        {"DSCHG", "REST", "CHG"},
        {"Décharge", "Repos", "Charge"},
        {"Ontladen", "Rust", "Laden"},
        {"Not charging", "Full", "Charging"},
        {"Idle", "Idle", "Charging"},
        {"Charge", "Charge", "Charge"},
        {"Discharge", "Rest", "Discharge"},
        {"D>C", "Wait", "D>C"},
        {"Uncharge", "Rest", "Charge"},
    };
    static const struct unit times[] = {{"s", 1}, {"ms", 1e-3}, {"min", 60}, {"h", 3600}};
    static const struct unit currents[] = {{"A", 1000}, {"mA", 1}, {"10mA", 10}};
    static const struct unit counters[] = {{"Ah", 1000}, {"mAh", 1}};
    struct disguise disguise = {PICK(times),
                                PICK(currents),
                                PICK(counters),
                                .sign = (enum sign)unit_between(AS_IS, DROPPED),
                                .counter = (enum counter)unit_between(NO_COUNTER, EACH_WAY),
                                .dated = unit_between(0, 1),
                                .stepped = unit_between(0, 1),
                                .states = unit_between(0, 1) ? PICK(states) : NULL};

    disguise.time_named = (!disguise.dated && !disguise.counter) || unit_between(0, 1);
    disguise.current_named = !disguise.counter || unit_between(0, 1);
    if (whole) {
        disguise.counter = NO_COUNTER;
        disguise.time_named = unit_between(0, 2) == 0;
        /* Minutes and 10 mA all but cancel. */
        disguise.current_named =
            unit_between(0, 2) == 0 || (disguise.time.size == 60 && disguise.current.size == 10);
    }
    disguise.before = unit_between(0, 1) &&
                      (disguise.stepped || disguise.counter == NET || disguise.counter == EACH_WAY);
    return disguise;
}

static void write_header(FILE *out, const struct disguise *as)
{
    fprintf(out, as->time_named ? "Test Time (%s)" : "Test Time", as->time.name);
    fprintf(out, as->current_named ? ",Current (%s)" : ",Current", as->current.name);
    fputs(",Voltage (V)", out);
    if (as->counter == EACH_WAY)
        fprintf(out, ",Charge Capacity (%s),Discharge Capacity (%s)", as->counter_unit.name,
                as->counter_unit.name);
    else if (as->counter)
        fprintf(out, ",Capacity (%s)", as->counter_unit.name);
    fprintf(out, "%s%s%s\n", as->dated ? ",Date" : "", as->stepped ? ",Step Time" : "",
            as->states ? ",State" : "");
}

/* At the span's start or end. `mah` is the charge that had gone out and in before it. */
static void write_row(FILE *out, const struct disguise *as, const struct span *span, bool at_end,
                      const double mah[2])
{
    const double time_s = span->start_s + at_end * span->seconds, size = as->counter_unit.size;
    const double step_s = time_s - span->step_start_s,
                 own_mah = at_end * span->ma * span->seconds / 3600;
    const double in_mah = mah[1] + fmax(own_mah, 0), out_mah = mah[0] - fmin(own_mah, 0);
    const double ma = as->sign == DROPPED  ? fabs(span->ma)
                      : as->sign == TURNED ? 0 - span->ma
                                           : span->ma;
    const time_t date = 1700000000 + (time_t)time_s;
    char text[32];

    fprintf(out, "%.10g,%.10g,%.3f", time_s / as->time.size, ma / as->current.size,
            at_end ? span->last_v : span->first_v);
    if (as->counter == EACH_WAY)
        fprintf(out, ",%.5f,%.5f", in_mah / size, out_mah / size);
    else if (as->counter)
        fprintf(out, ",%.5f",
                (as->counter == NET ? in_mah - out_mah : fabs(span->ma) * step_s / 3600) / size);
    strftime(text, sizeof(text), ",%F %T", gmtime(&date));
    fputs(as->dated ? text : "", out);
    if (as->stepped)
        fprintf(out, ",%.10g", step_s / as->time.size);
    if (as->states)
        fprintf(out, ",%s", as->states[1 + (span->ma > 0) - (span->ma < 0)]);
    fputc('\n', out);
}

static char *write_log(const struct test *test, const struct disguise *as, size_t *size)
{
    double mah[2] = {0, 0};
    char *text;
    FILE *out = open_memstream(&text, size);

    write_header(out, as);
    for (const struct span *span = test->spans; span < test->spans + test->count; span++) {
        if (!as->before || span == test->spans)
            write_row(out, as, span, false, mah);
        if (as->before || span == test->spans + test->count - 1)
            write_row(out, as, span, true, mah);
        mah[span->ma > 0] += fabs(span->ma) * span->seconds / 3600;
    }
    fclose(out);
    return text;
}

/* As a user who knows the instrument: gives just what the error asks for. False if nothing. */
static bool follow_advice(const char *error, const struct disguise *as, char options[OPTIONS_SIZE])
{
    const struct {
        const char *flag, *name, *value;
    } answers[] = {{"--time-unit", "time-unit", as->time.name},
                   {"--current-unit", "current-unit", as->current.name},
                   {"--state-column none", "state-column", "none"}};
    const size_t before = strlen(options);

    for (size_t i = 0; i < COUNT_OF(answers); i++)
        if (strstr(error, answers[i].flag) && !strstr(options, answers[i].name))
            snprintf(options + strlen(options), OPTIONS_SIZE - strlen(options), "%s=%s ",
                     answers[i].name, answers[i].value);
    return strlen(options) > before;
}

TEST_EACH(a_disguised_log_gives_the_true_totals_or_a_refusal, 20)
{
    static struct test test;
    const bool whole = _i % 2;
    int refusals = 0;

    unit_seed(_i);
    for (int round = 0; round < ROUNDS; round++) {
        const struct disguise as = random_disguise(whole);
        const struct read_log *log;
        char options[OPTIONS_SIZE] = "";
        size_t size;
        char *text;

        /* Nothing tells 35 Ah from 350 mAh in 10mA, or a short, slow discharge from a trickle. */
        random_test(&test, whole, whole && as.current.size == 10 ? 400 : 200, !whole && as.states);
        text = write_log(&test, &as, &size);
        do
            log = read_bytes(text, size, options);
        while (log->failed && follow_advice(log->error.text, &as, options));
        refusals += log->failed;
        if (!log->failed &&
            fmax(fabs(log->discharge_mah - test.mah[0]), fabs(log->charge_mah - test.mah[1])) >
                0.01 * (test.mah[0] + test.mah[1]))
            ck_abort_msg("round %d: %g and %g mAh for %g and %g, in %s and %s, with '%s', from "
                         "%.300s... by %s",
                         round, log->charge_mah, log->discharge_mah, test.mah[1], test.mah[0],
                         as.time.name, as.current.name, options, text, log->chosen);
        free(text);
    }
    /* Refusing everything would be no merit. */
    ck_assert_int_le(refusals, ROUNDS / 3);
}
