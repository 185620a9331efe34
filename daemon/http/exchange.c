/* One request's way through the server: admission, body, handler, reply. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/json/document.h"
#include "daemon/json/fields.h"
#include "daemon/settings/paths.h"
#include "lib/text/text.h"

/* A reply cannot be sent in mid-body, so this much more is passed over before hanging up. */
#define MAX_DISCARDED_BYTES ((size_t)8 * 1024 * 1024)

static bool is_upload(const struct call *call)
{
    return call->route && call->route->flags & ROUTE_UPLOAD;
}

static size_t body_limit(const struct call *call)
{
    return is_upload(call) ? MAX_UPLOAD_BYTES : DOCUMENT_MAX_BYTES;
}

static int refuse_size(struct call *call)
{
    return error_set_kind(&call->error, ERROR_TOO_LARGE,
                          "the body is larger than the limit of %zu KiB", body_limit(call) / 1024);
}

static enum MHD_Result add_query(void *context, enum MHD_ValueKind kind, const char *key,
                                 const char *value)
{
    struct call *call = context;

    (void)kind;
    if (!call->query)
        call->query = json_object();
    if (key[0] && json_object_set_new(call->query, key, json_string(value ? value : "")) != 0)
        call->failed = error_set(&call->error, "the query is not UTF-8") < 0;
    return MHD_YES;
}

static int read_query(struct call *call)
{
    /* A page's address may carry anything; the API is strict. */
    if (call->route->flags & ROUTE_PUBLIC)
        return 0;
    MHD_get_connection_values(call->connection, MHD_GET_ARGUMENT_KIND, add_query, call);
    if (call->failed)
        return -1;
    if (call->query && !is_upload(call) &&
        fields_check(call->query, call->route->query, &call->error) < 0)
        return error_prefix(&call->error, "the query");
    return 0;
}

/* The file has no name, so nothing is left behind however the daemon ends. */
static int open_upload(struct call *call)
{
    char path[PATH_MAX];

    if (call_begin_transfer(call) < 0)
        return -1;
    if (paths_join(path, store_folder(call->server->services.store), "upload-XXXXXX"))
        call->upload_fd = mkostemp(path, O_CLOEXEC);
    if (call->upload_fd >= 0) {
        unlink(path);
        return 0;
    }
    call_end_transfer(call->server);
    return error_set_kind(&call->error, ERROR_STORAGE, "cannot keep the upload: %s",
                          strerror(errno));
}

static int admit(struct call *call, const char *method)
{
    const char *length = call_header(call, MHD_HTTP_HEADER_CONTENT_LENGTH);
    const char *lease_id = call_header(call, "Bqbench-Lease");

    if (call->server->connections > MAX_CONNECTIONS)
        return error_set_kind(&call->error, ERROR_BUSY,
                              "%d connections are open, which is the limit; close some",
                              MAX_CONNECTIONS);
    if (access_check_site(call) < 0 || routes_find(call, method, call->path) < 0 ||
        access_check_token(call) < 0 || read_query(call) < 0)
        return -1;
    if (length && strtoull(length, NULL, 10) > body_limit(call))
        return refuse_size(call);
    if (lease_id && !text_copy(call->lease_id, sizeof(call->lease_id), lease_id))
        return error_set(&call->error, "the Bqbench-Lease header is not a lease's id");
    return is_upload(call) ? open_upload(call) : 0;
}

static int keep_body(struct call *call, const char *data, size_t size)
{
    char *larger;

    if (call->size + size > body_limit(call))
        return refuse_size(call);
    if (is_upload(call)) {
        if (write(call->upload_fd, data, size) != (ssize_t)size)
            return error_set_kind(&call->error, ERROR_STORAGE,
                                  "cannot keep the upload; check the disk's free space");
        return 0;
    }
    larger = realloc(call->bytes, call->size + size);
    if (!larger)
        return error_no_memory(&call->error);
    memcpy(larger + call->size, data, size);
    call->bytes = larger;
    return 0;
}

static int parse_body(struct call *call)
{
    const bool wanted = call->route->flags & ROUTE_BODY;

    if (is_upload(call) || (call->size == 0 && !wanted))
        return 0;
    if (call->size == 0 && call->route->flags & ROUTE_BODY_OPTIONAL)
        return (call->body = json_object()) ? 0 : error_no_memory(&call->error);
    /* An empty file must not pass for {}, which would wipe a gauge or start an endless recording.
     */
    if (call->size == 0)
        return error_set(&call->error, "the body is missing; this route takes a JSON object");
    call->body = document_parse_json(call->bytes, call->size, &call->error);
    if (!call->body || (!wanted && fields_check(call->body, NAMES(NULL), &call->error) < 0))
        return error_prefix(&call->error, "the body");
    return 0;
}

static void handle(struct call *call)
{
    call->failed = parse_body(call) < 0 || call->route->handle(call) < 0;
}

static void *work(void *context)
{
    struct call *call = context;
    struct server *server = call->server;

    handle(call);
    pthread_mutex_lock(&server->lock);
    MHD_resume_connection(call->connection);
    server->workers--;
    pthread_cond_broadcast(&server->quiet);
    pthread_mutex_unlock(&server->lock);
    return NULL;
}

/* Whatever may wait gets a thread of its own, so that it holds up no other client. */
static int hand_to_worker(struct call *call)
{
    struct server *server = call->server;
    struct thread worker = {0};
    struct error error;
    int result;

    pthread_mutex_lock(&server->lock);
    if (server->stopping)
        result = error_set_kind(&error, ERROR_BUSY, "the daemon is stopping");
    else if (server->workers == MAX_WORKERS)
        result =
            error_set_kind(&error, ERROR_BUSY,
                           "%d requests are under way, which is the limit; try again", MAX_WORKERS);
    else
        result = thread_start(&worker, "request", THREAD_NORMAL, work, call, &error);
    /* The worker resumes under the lock, so it cannot do so before this has suspended. */
    if (result == 0) {
        pthread_detach(worker.id);
        server->workers++;
        MHD_suspend_connection(call->connection);
    } else {
        call->error = error;
    }
    pthread_mutex_unlock(&server->lock);
    return result;
}

static enum MHD_Result respond(struct call *call)
{
    if (call->failed) {
        call->server->refusals++;
        reply_problem(call);
    }
    return call->response ? MHD_queue_response(call->connection, call->status, call->response)
                          : MHD_NO;
}

static struct call *begin_call(struct server *server, struct MHD_Connection *connection,
                               const char *path)
{
    struct call *call = malloc(sizeof(*call));

    if (!call)
        return NULL;
    *call = (struct call){.server = server,
                          .connection = connection,
                          .path = path,
                          .upload_fd = -1,
                          .status = MHD_HTTP_OK};
    server->requests++;
    server->calls++;
    return call;
}

/* A refusal goes out at once, and closes the connection, unless a small body is on its way. */
static bool refuses_at_once(const struct call *call)
{
    const char *length = call_header(call, MHD_HTTP_HEADER_CONTENT_LENGTH);

    return !length || strtoull(length, NULL, 10) > MAX_DISCARDED_BYTES ||
           call_header(call, MHD_HTTP_HEADER_EXPECT) || call->error.kind == ERROR_BUSY;
}

enum MHD_Result exchange_step(void *server, struct MHD_Connection *connection, const char *url,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **context)
{
    struct call *call = *context;

    (void)version;
    if (!call) {
        call = *context = begin_call(server, connection, url);
        if (!call)
            return MHD_NO;
        call->failed = admit(call, method) < 0;
        return call->failed && refuses_at_once(call) ? respond(call) : MHD_YES;
    }
    if (*size > 0) {
        call->failed = call->failed || keep_body(call, data, *size) < 0;
        call->size += *size;
        *size = 0;
        return call->size > body_limit(call) + MAX_DISCARDED_BYTES ? MHD_NO : MHD_YES;
    }
    if (call->dispatched) {
        /* The lock orders the worker's writes before these reads. */
        pthread_mutex_lock(&call->server->lock);
        pthread_mutex_unlock(&call->server->lock);
    } else if (!call->failed && call->route->flags & ROUTE_INLINE) {
        handle(call);
    } else if (!call->failed) {
        call->dispatched = true;
        if (hand_to_worker(call) == 0)
            return MHD_YES;
        call->failed = true;
    }
    return respond(call);
}

void exchange_end(void *owner, struct MHD_Connection *connection, void **context,
                  enum MHD_RequestTerminationCode reason)
{
    struct server *server = owner;
    struct call *call = *context;

    (void)connection;
    (void)reason;
    if (!call)
        return;
    *context = NULL;
    pthread_mutex_lock(&server->lock);
    if (--server->calls == 0 && server->stopping)
        pthread_cond_broadcast(&server->quiet);
    pthread_mutex_unlock(&server->lock);
    if (call->response && !call->response_is_shared)
        MHD_destroy_response(call->response);
    if (call->upload_fd >= 0) {
        close(call->upload_fd);
        call_end_transfer(server);
    }
    json_decref(call->query);
    json_decref(call->body);
    free(call->bytes);
    free(call);
}
