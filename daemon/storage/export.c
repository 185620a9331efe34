#include "daemon/storage/export.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/storage/export_rows.h"

/* Each page is a short transaction of its own, so that a slow download holds up nothing. */
#define PAGE_ROWS 64

enum part { PART_HEAD, PART_EVENTS, PART_SAMPLES, PART_TAIL, PART_NONE };

struct exporter {
    sqlite3 *db;
    int64_t id;
    enum export_format format;
    json_t *report;
    struct run_setup setup;
    enum part part;
    int64_t last_event, samples_read, sample_count;
    struct sample held; /* read, but waiting for the sample after it */
    const char *separator;
    char *page;
    size_t page_size, page_sent;
};

struct exporter *exporter_open(struct store *store, int64_t id, enum export_format format,
                               struct error *error)
{
    struct exporter *exporter = calloc(1, sizeof(*exporter));

    if (!exporter) {
        error_no_memory(error);
        return NULL;
    }
    /* If the disk is full, what it does hold is still worth having. */
    store_flush(store, error);
    *exporter = (struct exporter){.id = id, .format = format, .held.seq = -1, .separator = "\n"};
    exporter->report = store_get_run(store, id, error);
    exporter->sample_count = json_integer_value(json_object_get(exporter->report, "samples"));
    if (exporter->report && runs_read_setup(exporter->report, &exporter->setup, error) == 0)
        exporter->db = disk_open_reader(store, error);
    if (exporter->db)
        return exporter;
    exporter_close(exporter);
    return NULL;
}

int64_t exporter_samples_lost(const struct exporter *exporter)
{
    return exporter->setup.samples_lost;
}

void exporter_close(struct exporter *exporter)
{
    sqlite3_close(exporter->db);
    json_decref(exporter->report);
    free(exporter->page);
    free(exporter);
}

static void start_item(struct exporter *exporter, FILE *out)
{
    fputs(exporter->separator, out);
    exporter->separator = ",\n";
}

static void write_head(struct exporter *exporter, FILE *out)
{
    if (exporter->format == EXPORT_CSV) {
        export_csv_header(out, &exporter->setup);
        exporter->part = PART_SAMPLES;
        return;
    }
    fprintf(out, "{\"bqbench_format\":%d,\n\"run\":", EXPORT_FORMAT_VERSION);
    json_dumpf(exporter->report, out, JSON_OUTPUT);
    fputs(",\n\"events\":[", out);
    exporter->part = PART_EVENTS;
}

static int write_events(struct exporter *exporter, FILE *out, struct error *error)
{
    json_t *events = json_array(), *event;
    const int result = runs_collect_events(
        sql_prepare(exporter->db, SELECT_EVENTS_AFTER,
                    SQL_VALUES(exporter->id, exporter->last_event, PAGE_ROWS), error),
        events, error);
    size_t index;

    json_array_foreach (events, index, event) {
        start_item(exporter, out);
        json_dumpf(event, out, JSON_OUTPUT);
        exporter->last_event = json_integer_value(json_object_get(event, "id"));
    }
    if (json_array_size(events) < PAGE_ROWS) {
        fputs("],\n\"samples\":[", out);
        exporter->separator = "\n";
        exporter->part = PART_SAMPLES;
    }
    json_decref(events);
    return result;
}

static void write_held(struct exporter *exporter, FILE *out, const struct sample *next)
{
    if (exporter->samples_read == 0)
        return;
    if (exporter->format == EXPORT_CSV) {
        export_csv_row(out, &exporter->setup, &exporter->held, next);
    } else {
        start_item(exporter, out);
        export_json_row(out, &exporter->setup, &exporter->held, next);
    }
}

static int write_samples(struct exporter *exporter, FILE *out, struct error *error)
{
    const int64_t left = exporter->sample_count - exporter->samples_read;
    const int64_t wanted = left < PAGE_ROWS ? left : PAGE_ROWS;
    sqlite3_stmt *select = sql_prepare(
        exporter->db,
        "SELECT " SAMPLE_COLUMNS " FROM samples WHERE run = ? AND (time_us, seq) > (?, ?)"
        " ORDER BY time_us, seq LIMIT ?",
        SQL_VALUES(exporter->id, exporter->held.time_us, exporter->held.seq, wanted), error);
    struct sample sample;
    int64_t got = 0;

    for (; select && sqlite3_step(select) == SQLITE_ROW; got++) {
        rows_read_sample(select, &sample);
        write_held(exporter, out, &sample);
        exporter->held = sample;
        exporter->samples_read++;
    }
    if (left <= PAGE_ROWS)
        exporter->part = PART_TAIL;
    /* Rows that went missing, as when the run was deleted meanwhile, must not pass for the end. */
    return sql_finish(select, error) < 0 || got < wanted ? -1 : 0;
}

static void write_tail(struct exporter *exporter, FILE *out)
{
    write_held(exporter, out, NULL);
    if (exporter->format == EXPORT_JSON)
        fputs("]}\n", out);
    exporter->part = PART_NONE;
}

static int make_page(struct exporter *exporter)
{
    struct error error;
    int result = 0;
    FILE *out;

    free(exporter->page);
    exporter->page = NULL;
    exporter->page_size = exporter->page_sent = 0;
    out = open_memstream(&exporter->page, &exporter->page_size);
    if (!out)
        return -1;
    if (exporter->part == PART_HEAD)
        write_head(exporter, out);
    else if (exporter->part == PART_EVENTS)
        result = write_events(exporter, out, &error);
    else if (exporter->part == PART_SAMPLES)
        result = write_samples(exporter, out, &error);
    else
        write_tail(exporter, out);
    return fclose(out) == 0 ? result : -1;
}

ssize_t exporter_read(struct exporter *exporter, char *buffer, size_t size)
{
    while (exporter->page_sent == exporter->page_size) {
        if (exporter->part == PART_NONE)
            return 0;
        if (make_page(exporter) < 0)
            return -1;
    }
    if (size > exporter->page_size - exporter->page_sent)
        size = exporter->page_size - exporter->page_sent;
    memcpy(buffer, exporter->page + exporter->page_sent, size);
    exporter->page_sent += size;
    return (ssize_t)size;
}
