/* Routes for runs. */
#include <inttypes.h>
#include <stdlib.h>

#include "daemon/http/internal.h"
#include "daemon/storage/export.h"
#include "hal/clock.h"
#include "lib/text/text.h"

#define DEFAULT_RUNS_LISTED 100
#define MAX_RUNS_LISTED 1000
#define BLOCK_SIZE ((size_t)16 * 1024)

static struct store *store_of(const struct call *call)
{
    return call->server->services.store;
}

/* Returns the id in the path, or -1. */
static int64_t run_id(struct call *call)
{
    long id;

    if (text_to_long(call->parameters[0], &id) && id > 0)
        return id;
    return error_set_kind(&call->error, ERROR_NOT_FOUND,
                          "\"%s\" is not a run's number; GET " API "/runs lists them",
                          call->parameters[0]);
}

static int reply_list(struct call *call, const char *key, json_t *list)
{
    return list ? reply_json(call, json_pack("{s:o}", key, list)) : -1;
}

int get_runs(struct call *call)
{
    double before = MAX_ID, limit = DEFAULT_RUNS_LISTED;

    if (call_query_number(call, "before", 1, MAX_ID, &before) < 0 ||
        call_query_number(call, "limit", 1, MAX_RUNS_LISTED, &limit) < 0)
        return -1;
    return reply_list(
        call, "runs",
        store_list_runs(store_of(call), (int64_t)before, (unsigned)limit, &call->error));
}

int post_run(struct call *call)
{
    const int64_t id =
        runner_start(call->server->services.runner, call->body, call->lease_id, &call->error);
    char location[48];

    /* A step that names what does not exist is a mistake in the body, not in the URL. */
    if (id < 0 && (call->error.kind == ERROR_NOT_FOUND || call->error.kind == ERROR_NOT_ALLOWED))
        call->error.kind = ERROR_INVALID;
    if (id < 0 || reply_json(call, store_get_run(store_of(call), id, &call->error)) < 0)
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

int delete_run(struct call *call)
{
    const int64_t id = run_id(call);
    struct snapshot now;

    call_snapshot(call, &now);
    if (id < 0 || lease_admit(&now.lease, call->lease_id, clock_now_ns(), &call->error) < 0 ||
        store_delete_run(store_of(call), id, &call->error) < 0)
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
    return reply_list(call, "events",
                      store_get_events(store_of(call), id, (int64_t)after, &call->error));
}

int get_run_history(struct call *call)
{
    const int64_t id = run_id(call);
    struct chart_range range;

    if (id < 0 || call_query_range(call, &range) < 0)
        return -1;
    return reply_json(call, store_get_history(store_of(call), id, range, &call->error));
}

struct download {
    struct server *server;
    struct exporter *exporter;
};

/* An error breaks the transfer off, so that a client cannot take part of a run for the whole. */
static ssize_t read_download(void *context, uint64_t position, char *buffer, size_t size)
{
    const struct download *download = context;
    const ssize_t length = exporter_read(download->exporter, buffer, size);

    (void)position;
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
    download->exporter = exporter_open(store_of(call), id, format, &call->error);
    if (download->exporter)
        response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_download,
                                                     download, free_download);
    if (!response) {
        free_download(download);
        return reply_json(call, NULL);
    }
    snprintf(disposition, sizeof(disposition), "attachment; filename=\"run-%" PRId64 ".%s\"", id,
             ending);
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
