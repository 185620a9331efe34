#include "daemon/report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "daemon/report/charts.h"
#include "daemon/report/findings.h"
#include "daemon/report/html.h"
#include "daemon/storage/packs.h"
#include "lib/text/text.h"

#define HISTORY_POINTS 300
#define NAME_BYTES 128
#define WARNING_BYTES 240
#define NOTES_BYTES 330

/* The first that the text fits is taken. The sizes fill a Letter page in DejaVu Sans, a wide font.
 */
static const struct layout {
    size_t fits_bytes, item_bytes;
    bool dense, brief;
} layouts[] = {
    {2900, 400, false, false},
    {4100, 400, true, false},
    {5800, 400, true, true},
    {SIZE_MAX, 120, true, true},
};

/* What the store has for a page. Any but the run may be NULL. */
struct material {
    json_t *run, *pack, *history, *discharge;
    struct error unread; /* why there are no curves, or "" */
};

/* In the bench's time zone, which is its user's. */
static void write_date(FILE *out, const char *timestamp)
{
    struct tm parts = {0};
    char text[64];
    time_t unix_s;

    if (!strptime(timestamp, "%Y-%m-%dT%T", &parts)) {
        fputs("date unknown, as the bench's clock was not set", out);
        return;
    }
    unix_s = timegm(&parts);
    strftime(text, sizeof(text), "%Y-%m-%d %H:%M %Z", localtime_r(&unix_s, &parts));
    html_text(out, text, sizeof(text));
}

static void write_duration(FILE *out, double seconds)
{
    const long minutes = (long)(seconds / 60); /* whole ones, as in the dashboard */

    if (seconds < 120)
        fprintf(out, "%.0f s", seconds < 60 ? seconds : floor(seconds));
    else if (minutes < 120)
        fprintf(out, "%ld min", minutes);
    else
        fprintf(out, "%ld h %ld min", minutes / 60, minutes % 60);
}

static void write_pack(FILE *out, const json_t *run)
{
    static const char *const chemistries[][2] = {
        {"nicd", " NiCd"}, {"nimh", " NiMH"}, {"li-ion", " Li-ion"}};
    const double cells = html_number(run, "cells"), rated_mah = html_number(run, "rated_mah");

    fprintf(out, "<p>%.0f", cells);
    for (size_t i = 0; i < COUNT_OF(chemistries); i++)
        if (strcmp(html_string(run, "chemistry"), chemistries[i][0]) == 0)
            fputs(chemistries[i][1], out);
    fputs(cells > 1 ? " cells in series" : " cell", out);
    if (!isnan(rated_mah))
        fprintf(out, ", rated %.0f mAh", rated_mah);
    fprintf(out, "; %g m&Omega; sense resistor; gauge: ", html_number(run, "sense_mohm"));
    html_text(out, html_string(run, "chip"), NAME_BYTES);
    fputs(", ", out);
    html_text(out, html_string(run, "straps"), NAME_BYTES);
    fputs("</p>\n", out);
}

static void write_header(FILE *out, const json_t *run)
{
    const char *pack = html_string(run, "pack_name"), *name = html_string(run, "name");

    fputs("<header>\n", out);
    html_element(out, "h1", NULL, pack[0] ? pack : name, NAME_BYTES);
    fputs("<p><b>", out);
    html_text(out, pack[0] ? name : "No pack's record", NAME_BYTES);
    fprintf(out, "</b> &middot; run %.0f &middot; ", html_number(run, "id"));
    write_date(out, html_string(run, "started_at"));
    fputs(" &middot; ", out);
    write_duration(out, html_number(run, "duration_s"));
    fputs("</p>\n", out);
    write_pack(out, run);
    fputs("</header>\n", out);
}

static void write_trips(FILE *out, const json_t *run)
{
    const json_t *trips = json_object_get(run, "trips"), *first = json_array_get(trips, 0);

    if (!first)
        return;
    fputs("<p class=\"warning\">A safety limit switched the ", out);
    html_text(out, html_string(first, "output"), NAME_BYTES);
    fputs(" off after ", out);
    write_duration(out, html_number(first, "time_s"));
    if (json_array_size(trips) > 1)
        fprintf(out, ", the first of %zu trips", json_array_size(trips));
    fputs(": ", out);
    html_text(out, html_string(first, "reason"), WARNING_BYTES);
    fputs("</p>\n", out);
}

static void write_other_chip(FILE *out, const json_t *run)
{
    const char *in_pack = html_string(run, "pack_chip"), *emulated = html_string(run, "chip");
    char text[WARNING_BYTES];

    if (!in_pack[0] || strcmp(in_pack, emulated) == 0)
        return;
    snprintf(text, sizeof(text),
             "The pack's chip is a %.16s, but it was read and judged as a %.16s.", in_pack,
             emulated);
    html_element(out, "p", "warning", text, sizeof(text));
}

static const char *simulation_text(const json_t *run)
{
    static const char *const texts[2][2] = {
        {NULL, "SIMULATED CHIP: no real gauge chip took part."},
        {"SIMULATED PACK: no real cells were measured.",
         "SIMULATED: neither the cells nor the gauge chip were real."}};
    const char *stimulus =
        json_string_value(json_object_get(json_object_get(run, "settings"), "stimulus.type"));

    if (stimulus && strcasecmp(stimulus, "none") != 0)
        return json_is_true(json_object_get(run, "dut_simulated"))
                   ? texts[1][1]
                   : "NO PACK: a DAC drove the chip's pins, so amps and volts are those that they "
                     "stand for.";
    return texts[json_is_true(json_object_get(run, "inputs_simulated"))]
                [json_is_true(json_object_get(run, "dut_simulated"))];
}

static void write_warning(FILE *out, const char *text)
{
    if (text && text[0])
        html_element(out, "p", "warning", text, WARNING_BYTES);
}

static void write_notes(FILE *out, const json_t *run, const json_t *pack)
{
    const char *const notes[][2] = {{"On this run", html_string(run, "notes")},
                                    {"On the pack", html_string(pack, "notes")}};

    if (!notes[0][1][0] && !notes[1][1][0])
        return;
    fputs("<h2>Notes</h2>\n<ul class=\"columns\">\n", out);
    for (size_t i = 0; i < COUNT_OF(notes); i++) {
        if (!notes[i][1][0])
            continue;
        fprintf(out, "<li><b>%s.</b> ", notes[i][0]);
        html_text(out, notes[i][1], NOTES_BYTES);
        fputs("</li>\n", out);
    }
    fputs("</ul>\n", out);
}

/* A scenario's own voltages, as for a bare chip, are no discharge of any cells. */
static json_t *get_discharge(struct store *store, int64_t id, const json_t *run,
                             struct error *error)
{
    const json_t *span = json_object_get(json_object_get(run, "results"), "discharge");
    const double began_s = html_number(span, "began_s"), ended_s = html_number(span, "ended_s");
    struct chart_range range = {0, INT64_MAX, 0};

    if (!isnan(began_s + ended_s))
        range = (struct chart_range){llround(began_s * 1e6), llround(ended_s * 1e6), 0};
    else if (strcmp(html_string(run, "kind"), "recording") != 0)
        return NULL;
    return store_get_discharge(store, id, range, error);
}

static void write_body(FILE *out, const struct material *material, const struct layout *layout)
{
    const json_t *run = material->run;
    json_t *warning;
    size_t index;

    write_header(out, run);
    write_warning(out, simulation_text(run));
    write_warning(out, html_string(run, "loss_text"));
    write_trips(out, run);
    write_other_chip(out, run);
    json_array_foreach (json_object_get(run, "warnings"), index, warning)
        write_warning(out, json_string_value(warning));
    findings_write_verdicts(out, run);
    write_warning(out, material->unread.text);
    if (!material->unread.text[0])
        charts_write(out, run, material->history, material->discharge, layout->brief);
    findings_write_lists(out, run, material->history, layout->brief, layout->item_bytes);
    write_notes(out, run, material->pack);
    fprintf(out, "<footer>%s Made by bqbench %s.</footer>\n",
            simulation_text(run) ? simulation_text(run) : "Nothing was simulated.",
            PACKAGE_VERSION);
}

/* The stream's text, or NULL if memory ran out. */
static char *finish(FILE *out, char **text)
{
    if (out && fclose(out) == 0)
        return *text;
    free(*text);
    return NULL;
}

static char *make_body(const struct material *material, const struct layout *layout)
{
    char *body = NULL;
    size_t size;
    FILE *out = open_memstream(&body, &size);

    if (out)
        write_body(out, material, layout);
    return finish(out, &body);
}

static char *make_page(const struct material *material)
{
    const char *pack = html_string(material->run, "pack_name");
    const struct layout *layout = layouts;
    char title[3 * NAME_BYTES], *body, *page = NULL;
    FILE *out = NULL;
    size_t size;

    for (; (body = make_body(material, layout)) && html_count_text(body) > layout->fits_bytes;
         layout++)
        free(body);
    snprintf(title, sizeof(title), "%s%s%s, run %.0f", pack, pack[0] ? ": " : "",
             html_string(material->run, "name"), html_number(material->run, "id"));
    if (body && (out = open_memstream(&page, &size)))
        html_document(out, title, body, layout->dense);
    free(body);
    return finish(out, &page);
}

char *report_page(struct store *store, int64_t id, struct error *error)
{
    struct material material = {.run = store_get_run(store, id, error)};
    const int64_t pack_id = json_integer_value(json_object_get(material.run, "pack_id"));
    struct error ignored; /* the page can do without the pack's notes */
    char *page;

    if (!material.run)
        return NULL;
    material.pack = pack_id ? store_get_pack(store, pack_id, &ignored) : NULL;
    material.history = store_get_history(
        store, id, (struct chart_range){0, INT64_MAX, HISTORY_POINTS}, &material.unread);
    material.discharge = get_discharge(store, id, material.run, &material.unread);
    if (material.unread.text[0])
        error_prefix(&material.unread, "The curves cannot be drawn");
    if (!(page = make_page(&material)))
        error_no_memory(error);
    json_decref(material.run);
    json_decref(material.pack);
    json_decref(material.history);
    json_decref(material.discharge);
    return page;
}
