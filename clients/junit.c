#include "clients/junit.h"

#include <string.h>

#include "clients/print.h"
#include "clients/remarks.h"
#include "lib/reply/reply.h"

enum result { PASSED, FAILURE, ERROR, SKIPPED, RESULT_COUNT };

static void write_escaped(FILE *out, const char *text)
{
    struct line clean = {""};

    line_add(&clean, "%s", text);
    for (const char *at = clean.text; *at; at++) {
        /* U+FFFE and U+FFFF are good UTF-8, but no XML. */
        if (strncmp(at, "\xef\xbf\xbe", 3) == 0 || strncmp(at, "\xef\xbf\xbf", 3) == 0) {
            fputc('?', out);
            at += 2;
        } else if (strchr("<>&\"'", *at)) {
            fprintf(out, "&#%d;", *at);
        } else {
            fputc(*at, out);
        }
    }
}

static void write_attribute(FILE *out, const char *name, const char *value)
{
    fprintf(out, " %s=\"", name);
    write_escaped(out, value);
    fputc('"', out);
}

static enum result result_of(const json_t *item)
{
    if (reply_is(item, "state", "passed"))
        return PASSED;
    if (reply_is(item, "state", "failed"))
        return FAILURE;
    return reply_is(item, "state", "skipped") ? SKIPPED : ERROR;
}

/* Adds the run's cases. True if one must stand for the whole, since no step shows what went wrong.
 */
static bool count_cases(const json_t *run, int totals[RESULT_COUNT])
{
    bool shown = result_of(run) == PASSED;
    json_t *step;
    size_t i;

    json_array_foreach (reply_get(run, "steps"), i, step) {
        totals[result_of(step)]++;
        shown |= result_of(step) == FAILURE || result_of(step) == ERROR;
    }
    totals[result_of(run)] += !shown;
    return !shown;
}

static void write_totals(FILE *out, const int totals[RESULT_COUNT], double seconds)
{
    fprintf(out, " tests=\"%d\" failures=\"%d\" errors=\"%d\" skipped=\"%d\" time=\"%.3f\">\n",
            totals[PASSED] + totals[FAILURE] + totals[ERROR] + totals[SKIPPED], totals[FAILURE],
            totals[ERROR], totals[SKIPPED], seconds);
}

static void write_case(FILE *out, const json_t *run, const char *name, const json_t *item,
                       const char *message)
{
    static const char *const elements[] = {"system-out", "failure", "error", "skipped"};
    const enum result result = result_of(item);

    fputs("    <testcase", out);
    write_attribute(out, "classname", reply_text(run, "name"));
    write_attribute(out, "name", name);
    if (result == PASSED && !message[0]) {
        fputs("/>\n", out);
        return;
    }
    fprintf(out, ">\n      <%s", elements[result]);
    if (result != PASSED)
        write_attribute(out, "message", message[0] ? message : reply_text(item, "state"));
    fputc('>', out);
    write_escaped(out, message);
    fprintf(out, "</%s>\n    </testcase>\n", elements[result]);
}

static void write_properties(FILE *out, const json_t *run)
{
    static const char *const keys[] = {"source",
                                       "id",
                                       "chip",
                                       "straps",
                                       "inputs_simulated",
                                       "dut_simulated",
                                       "trip_count",
                                       "samples",
                                       "samples_lost",
                                       "events_lost",
                                       NULL};

    fputs("    <properties>\n", out);
    for (const char *const *key = keys; *key; key++) {
        const json_t *value = reply_get(run, *key);
        char text[32] = "";

        if (!value)
            continue;
        json_dumpb(value, text, sizeof(text) - 1, JSON_ENCODE_ANY);
        fprintf(out, "      <property name=\"%s\"", *key);
        write_attribute(out, "value", json_is_string(value) ? json_string_value(value) : text);
        fputs("/>\n", out);
    }
    fputs("    </properties>\n", out);
}

static void write_line(FILE *out, const char *text)
{
    write_escaped(out, text);
    fputc('\n', out);
}

/* What was measured, and what a reader of the verdict alone would miss. */
static void write_remarks(FILE *out, const json_t *run)
{
    const struct line loss = remarks_loss(run);
    json_t *item;
    size_t i;

    fputs("    <system-out>", out);
    write_line(out, reply_text(run, "reason"));
    json_array_foreach (reply_get(run, "findings"), i, item)
        write_line(out, json_is_string(item) ? json_string_value(item) : "");
    fputs("</system-out>\n    <system-err>", out);
    json_array_foreach (reply_get(run, "trips"), i, item)
        write_line(out, reply_text(item, "text"));
    write_escaped(out, loss.text);
    fputs("</system-err>\n", out);
}

static void write_suite(FILE *out, const json_t *run)
{
    int totals[RESULT_COUNT] = {0};
    const bool needs_own_case = count_cases(run, totals);
    json_t *step;
    size_t i;

    fputs("  <testsuite", out);
    write_attribute(out, "name", reply_text(run, "name"));
    if (reply_get(run, "started_at"))
        write_attribute(out, "timestamp", reply_text(run, "started_at"));
    write_totals(out, totals, reply_number(run, "wall_s"));
    write_properties(out, run);
    json_array_foreach (reply_get(run, "steps"), i, step) {
        struct line name = {""};

        line_add(&name, "step %zu: %s", i + 1, reply_text(step, "text"));
        write_case(out, run, name.text, step, reply_text(step, "message"));
    }
    if (needs_own_case)
        write_case(out, run, "the run", run, reply_text(run, "reason"));
    write_remarks(out, run);
    fputs("  </testsuite>\n", out);
}

void junit_write(FILE *out, const json_t *runs)
{
    int totals[RESULT_COUNT] = {0};
    double seconds = 0;
    json_t *run;
    size_t i;

    json_array_foreach (runs, i, run) {
        count_cases(run, totals);
        seconds += reply_number(run, "wall_s");
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"bqbench\"", out);
    write_totals(out, totals, seconds);
    json_array_foreach (runs, i, run)
        write_suite(out, run);
    fputs("</testsuites>\n", out);
}
