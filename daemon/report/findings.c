#include "daemon/report/findings.h"

#include <ctype.h>
#include <string.h>

#include "daemon/report/charts.h"
#include "daemon/report/html.h"
#include "lib/text/text.h"

#define VERDICT_BYTES 260
#define ITEM_BYTES 256
#define STEP_BYTES 120
#define MAX_STEPS_LISTED 8

static const struct figure {
    const char *key, *label, *unit;
    int decimals;
    const char *if_missing; /* for the list of what was not tested, or NULL */
} figures[] = {
    {"capacity_mah", "Capacity", "mAh", 0, "capacity"},
    {"rated_pct", "Of rated", "%", 0, NULL},
    {"energy_wh", "Energy", "Wh", 2, "energy"},
    {"resistance_mohm", "DC resistance", "m&Omega;", 0, "DC resistance"},
    {"lmd_before_mah", "LMD before", "mAh", 0, NULL},
    {"lmd_after_mah", "LMD after", "mAh", 0, NULL},
};

/* The names of the chip's checks that do not speak for themselves. */
static const char *const check_labels[][2] = {
    {"link", "DQ link"},
    {"charge_count", "Counting charge"},
    {"discharge_count", "Counting discharge"},
    {"full", "Seeing full"},
    {"edv", "Seeing empty"},
    {"self_discharge", "Self-discharge"},
};

static const json_t *result_of(const json_t *run, const char *key)
{
    return json_object_get(json_object_get(run, "results"), key);
}

static bool is(const json_t *object, const char *key, const char *text)
{
    return strcmp(html_string(object, key), text) == 0;
}

static void write_word(FILE *out, const char *word)
{
    char text[32];

    text_copy(text, sizeof(text), strcmp(word, "untested") == 0 ? "not tested" : word);
    text[0] = (char)toupper((unsigned char)text[0]);
    for (char *gap; (gap = strchr(text, '_'));)
        *gap = ' ';
    html_text(out, text, sizeof(text));
}

static void write_verdict(FILE *out, const char *subject, const char *state, const char *text)
{
    fputs("<section class=\"verdict ", out);
    html_text(out, state, ITEM_BYTES);
    fprintf(out, "\">%s<b>", subject);
    write_word(out, state);
    fputs("</b>", out);
    html_text(out, text, VERDICT_BYTES);
    fputs("</section>\n", out);
}

static void write_result(FILE *out, const char *subject, const json_t *result, const char *if_none)
{
    if (html_string(result, "state")[0])
        write_verdict(out, subject, html_string(result, "state"), html_string(result, "text"));
    else
        write_verdict(out, subject, "untested", if_none);
}

static void write_belief(FILE *out, const json_t *belief)
{
    fprintf(out,
            "<h2>What the gauge believed at the end (not measured)</h2>\n"
            "<dl class=\"row figures\">\n"
            "<div><dt>Charge left (NAC)</dt><dd>%.0f mAh</dd></div>\n"
            "<div><dt>Full pack (LMD)</dt><dd>%.0f mAh</dd></div>\n"
            "<div><dt>Charges since learning (CPI)</dt><dd>%.0f</dd></div>\n"
            "<div><dt>ID (BATID)</dt><dd>%02Xh</dd></div>\n</dl>\n",
            html_number(belief, "nac_mah"), html_number(belief, "lmd_mah"),
            html_number(belief, "cpi"),
            (unsigned)json_integer_value(json_object_get(belief, "batid")));
}

static bool has_figures(const json_t *run)
{
    for (const struct figure *row = figures; row < figures + COUNT_OF(figures); row++)
        if (json_is_number(result_of(run, row->key)))
            return true;
    return false;
}

static void write_figures(FILE *out, const json_t *run)
{
    fputs("<dl class=\"row figures\">\n", out);
    for (const struct figure *row = figures; row < figures + COUNT_OF(figures); row++)
        if (json_is_number(result_of(run, row->key)))
            fprintf(out, "<div><dt>%s</dt><dd>%.*f %s</dd></div>\n", row->label, row->decimals,
                    json_number_value(result_of(run, row->key)), row->unit);
    fputs("</dl>\n", out);
    if (json_is_number(result_of(run, "lmd_before_mah")))
        fputs("<p class=\"quiet\">LMD is what the gauge takes a full pack to hold.</p>\n", out);
}

void findings_write_verdicts(FILE *out, const json_t *run)
{
    fputs("<div class=\"row\">\n", out);
    write_result(out, "The cells", result_of(run, "cells"), "This run does not judge the cells.");
    write_result(out, "The gauge chip", result_of(run, "health"),
                 "This run has not judged the chip.");
    write_verdict(out, "The run", html_string(run, "state"),
                  is(run, "state", "running") ? "It has not ended, so nothing here is final."
                                              : html_string(run, "reason"));
    fputs("</div>\n", out);
    if (has_figures(run))
        write_figures(out, run);
    else if (json_is_object(result_of(run, "belief")))
        write_belief(out, result_of(run, "belief"));
}

/* A list whose heading comes with its first item. */
struct list {
    FILE *out;
    const char *heading;
    size_t item_bytes;
    unsigned items;
};

static void begin_item(struct list *list)
{
    if (list->items++ == 0)
        fprintf(list->out, "<h2>%s</h2>\n<ul class=\"columns\">\n", list->heading);
    fputs("<li>", list->out);
}

static void add_item(struct list *list, const char *label, const char *state, const char *text)
{
    begin_item(list);
    fputs("<b>", list->out);
    write_word(list->out, label);
    if (state) {
        fputs(": ", list->out);
        html_text(list->out, state, ITEM_BYTES);
    }
    fputs(".</b> ", list->out);
    html_text(list->out, text, list->item_bytes);
    fputs("</li>\n", list->out);
}

static void end_list(const struct list *list)
{
    if (list->items > 0)
        fputs("</ul>\n", list->out);
}

static void add_checks(struct list *list, const json_t *run, bool tested)
{
    json_t *check;
    size_t index;

    json_array_foreach (json_object_get(result_of(run, "health"), "checks"), index, check) {
        const char *label = html_string(check, "name");

        for (size_t i = 0; i < COUNT_OF(check_labels); i++)
            if (is(check, "name", check_labels[i][0]))
                label = check_labels[i][1];
        if (is(check, "state", "untested") != tested)
            add_item(list, label, tested ? html_string(check, "state") : NULL,
                     html_string(check, "text"));
    }
}

/* Any result that brings a sentence of its own. */
static void add_other_results(struct list *list, const json_t *run)
{
    const char *key;
    json_t *result;

    json_object_foreach (json_object_get(run, "results"), key, result)
        if (html_string(result, "text")[0] && strcmp(key, "health") != 0 &&
            strcmp(key, "cells") != 0)
            add_item(list, key, NULL, html_string(result, "text"));
}

/* The last checks, since a run ends at the first that fails. */
static void write_steps(FILE *out, const json_t *run)
{
    const json_t *steps = json_object_get(run, "steps");
    struct list list = {out, "The scenario's checks", STEP_BYTES, 0};
    size_t made[MAX_STEPS_LISTED], count = 0, index;
    json_t *step;

    json_array_foreach (steps, index, step)
        if (json_is_true(json_object_get(step, "check")) && !is(step, "state", "skipped") &&
            !is(step, "state", "pending"))
            made[count++ % MAX_STEPS_LISTED] = index;
    if (count > MAX_STEPS_LISTED)
        list.heading = "The scenario's last checks";
    for (size_t i = count > MAX_STEPS_LISTED ? count - MAX_STEPS_LISTED : 0; i < count; i++) {
        step = json_array_get(steps, made[i % MAX_STEPS_LISTED]);
        add_item(&list, html_string(step, "state"), NULL,
                 html_string(step, html_string(step, "sentence")[0] ? "sentence" : "text"));
    }
    end_list(&list);
}

/* As when the chip was not read: the verdict has given the one reason. */
static bool has_one_reason(const json_t *health)
{
    json_t *check;
    size_t index;

    json_array_foreach (json_object_get(health, "checks"), index, check)
        if (!is(check, "text", html_string(health, "text")))
            return false;
    return is(health, "state", "untested");
}

static void write_untested(FILE *out, const json_t *run, const json_t *history, size_t item_bytes)
{
    struct list list = {out, "What was not tested", item_bytes, 0};
    char missing[ITEM_BYTES] = "", text[2 * ITEM_BYTES];

    for (const struct figure *row = figures; row < figures + COUNT_OF(figures); row++)
        if (row->if_missing && !json_is_number(result_of(run, row->key)))
            text_list_add(missing, sizeof(missing), row->if_missing);
    snprintf(text, sizeof(text), "Not measured: %s%ssingle cells, and how well they hold a charge.",
             missing, missing[0] ? ", " : "");
    add_item(&list, "the cells", NULL, text);
    if (history && !charts_have_voltage(history))
        add_item(&list, "voltage and current", NULL, "Nothing measured them.");
    if (is(run, "temp_source", "assumed") || is(run, "temp_source", "fixed"))
        add_item(&list, "the pack's temperature", NULL, "It was assumed, not measured.");
    if (history && !charts_have_chip(history) && !json_is_object(result_of(run, "health")))
        add_item(&list, "the gauge chip", NULL, "No chip was read.");
    else if (!json_is_object(result_of(run, "health")))
        add_item(&list, "the gauge chip", NULL, "Its health was not judged.");
    else if (has_one_reason(result_of(run, "health")))
        add_item(&list, "the gauge chip", NULL, "None of its checks was made.");
    else
        add_checks(&list, run, false);
    end_list(&list);
}

void findings_write_lists(FILE *out, const json_t *run, const json_t *history, bool brief,
                          size_t item_bytes)
{
    struct list found = {out, "What was found", item_bytes, 0};

    add_checks(&found, run, true);
    add_other_results(&found, run);
    end_list(&found);
    /* Figures say more than the steps that led to them. */
    if (!brief && !json_is_number(result_of(run, "capacity_mah")))
        write_steps(out, run);
    write_untested(out, run, history, item_bytes);
}
