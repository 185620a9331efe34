/* Routes for runs, and for the store that holds them. */
#include <inttypes.h>
#include <stdlib.h>

#include "daemon/http/search.h"
#include "daemon/json/fields.h"
#include "daemon/packs/record.h"
#include "daemon/report/report.h"
#include "daemon/storage/export.h"

#define BLOCK_SIZE ((size_t)16 * 1024)

static struct store *store_of(const struct call *call)
{
    return call->server->services.store;
}

static int64_t run_id(struct call *call)
{
    return search_path_id(call, "run");
}

int get_runs(struct call *call)
{
    struct store_search search;

    if (search_read_query(call, &search) < 0)
        return -1;
    return search_reply(call, "runs", store_list_runs(store_of(call), &search, &call->error));
}

int post_run(struct call *call)
{
    const int64_t id =
        runner_start(call->server->services.runner, call->body, call->lease_id, &call->error);
    char location[48];

    if (id < 0)
        return call_blame_body(call);
    if (reply_json(call, store_get_run(store_of(call), id, &call->error)) < 0)
        return -1;
    snprintf(location, sizeof(location), API "/runs/%" PRId64, id);
    MHD_add_response_header(call->response, MHD_HTTP_HEADER_LOCATION, location);
    call->status = MHD_HTTP_ACCEPTED;
    return 0;
}

int get_run(struct call *call)
{
    const int64_t id = run_id(call);

    return id < 0 ? -1 : reply_json(call, store_get_run(store_of(call), id, &call->error));
}

int put_run(struct call *call)
{
    const int64_t id = run_id(call);
    char name[RUN_NAME_SIZE], notes[NOTES_SIZE];
    int64_t pack_id = STORE_ANY_PACK;
    int has_name, has_notes;

    if (id < 0 || fields_check(call->body, NAMES("name", "notes", "pack_id"), &call->error) < 0 ||
        (has_name = record_read_name(call->body, name, sizeof(name), &call->error)) < 0 ||
        (has_notes = field_text(call->body, "notes", notes, sizeof(notes), &call->error)) < 0 ||
        search_body_id(call, "pack_id", &pack_id) < 0 ||
        store_label_run(store_of(call), id, has_name ? name : NULL, has_notes ? notes : NULL,
                        pack_id, &call->error) < 0)
        return -1;
    return get_run(call);
}

int delete_run(struct call *call)
{
    const int64_t id = run_id(call);

    if (id < 0 || search_admit(call) < 0 || store_delete_run(store_of(call), id, &call->error) < 0)
        return -1;
    return reply_json(call, json_pack("{s:I}", "deleted", (json_int_t)id));
}

int post_stop(struct call *call)
{
    const int64_t id = run_id(call);
    json_t *run = id < 0 ? NULL : store_get_run(store_of(call), id, &call->error);
    const bool exists = run != NULL;

    json_decref(run);
    if (!exists || runner_stop(call->server->services.runner, id, call->lease_id, &call->error) < 0)
        return -1;
    return get_run(call);
}

int get_run_events(struct call *call)
{
    const int64_t id = run_id(call);
    double after = 0;

    if (id < 0 || call_query_number(call, "after", 0, MAX_ID, &after) < 0)
        return -1;
    return search_reply(call, "events",
                        store_get_events(store_of(call), id, (int64_t)after, &call->error));
}

static int reply_range(struct call *call,
                       json_t *(*get)(struct store *, int64_t, struct chart_range, struct error *))
{
    const int64_t id = run_id(call);
    struct chart_range range;

    if (id < 0 || call_query_range(call, &range) < 0)
        return -1;
    return reply_json(call, get(store_of(call), id, range, &call->error));
}

int get_run_history(struct call *call)
{
    return reply_range(call, store_get_history);
}

int get_run_totals(struct call *call)
{
    return reply_range(call, store_get_totals);
}

int get_run_discharge(struct call *call)
{
    return reply_range(call, store_get_discharge);
}

int get_run_report(struct call *call)
{
    const int64_t id = run_id(call);
    char *page = id < 0 ? NULL : report_page(store_of(call), id, &call->error);

    call->policy = "default-src 'none'; style-src " REPORT_STYLE_SOURCE "; frame-ancestors 'none'";
    return page ? reply_text(call, page, "text/html; charset=utf-8") : -1;
}

int post_store_check(struct call *call)
{
    return reply_json(call, store_check(store_of(call)));
}

struct download {
    struct server *server;
    struct MHD_Connection *connection;
    struct exporter *exporter;
};

/* An error breaks the transfer off, so that a client cannot take part of a run for the whole. */
static ssize_t read_download(void *context, uint64_t position, char *buffer, size_t size)
{
    const struct download *download = context;
    const ssize_t length = exporter_read(download->exporter, buffer, size);

    /* A pager takes no more for as long as its user reads. TCP itself finds a peer that is gone. */
    if (position == 0 || length <= 0)
        MHD_set_connection_option(download->connection, MHD_CONNECTION_OPTION_TIMEOUT,
                                  length > 0 ? 0U : IDLE_TIMEOUT_S);
    if (length > 0)
        return length;
    return length == 0 ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void free_download(void *context)
{
    struct download *download = context;

    if (download->exporter)
        exporter_close(download->exporter);
    call_end_transfer(download->server);
    free(download);
}

static int export_run(struct call *call, enum export_format format, const char *ending,
                      const char *content_type)
{
    const int64_t id = run_id(call);
    struct download *download = id < 0 ? NULL : calloc(1, sizeof(*download));
    struct MHD_Response *response = NULL;
    char disposition[80];

    if (!download || call_begin_transfer(call) < 0) {
        free(download);
        return reply_json(call, NULL);
    }
    download->server = call->server;
    download->connection = call->connection;
    download->exporter = exporter_open(store_of(call), id, format, &call->error);
    if (download->exporter)
        response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_download,
                                                     download, free_download);
    if (!response) {
        free_download(download);
        return reply_json(call, NULL);
    }
    snprintf(disposition, sizeof(disposition), "attachment; filename=\"run-%" PRId64 "%s.%s\"", id,
             exporter_samples_lost(download->exporter) > 0 ? "-incomplete" : "", ending);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
    return reply_with(call, response, content_type);
}

int get_run_csv(struct call *call)
{
    return export_run(call, EXPORT_CSV, "csv", "text/csv; charset=utf-8");
}

int get_run_json(struct call *call)
{
    return export_run(call, EXPORT_JSON, "json", "application/json");
}
