/*
 * Server-sent events. Nothing is queued for a client: whenever it can take more, it gets the events
 * that it has not seen and the newest status. So a slow one costs no memory and delays nobody.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/http/internal.h"
#include "hal/clock.h"
#include "lib/text/text.h"

#define MIN_PERIOD_NS (40 * NS_PER_MS)
/* The status goes out this often even from a bench that has hung; it also finds dead clients. */
#define HEARTBEAT_NS (500 * NS_PER_MS)
#define EVENTS_AT_ONCE 32
#define BLOCK_SIZE 4096

struct stream {
    struct stream *next;
    struct server *server;
    struct MHD_Connection *connection;
    bool suspended, due; /* under the server's lock */
    int64_t last_event;
    char *page;
    size_t page_size, page_sent;
};

void streams_wake(struct server *server)
{
    pthread_mutex_lock(&server->lock);
    for (struct stream *stream = server->streams; stream; stream = stream->next) {
        if (stream->suspended)
            MHD_resume_connection(stream->connection);
        stream->suspended = false;
        stream->due = true;
    }
    pthread_mutex_unlock(&server->lock);
}

void *streams_pump(void *context)
{
    struct server *server = context;
    uint64_t seen = 0;

    while (!server->stopping) {
        seen = bench_wait(server->services.bench, seen, clock_now_ns() + HEARTBEAT_NS);
        streams_wake(server);
        clock_sleep_until(clock_now_ns() + MIN_PERIOD_NS);
    }
    return NULL;
}

static bool make_page(struct stream *stream)
{
    struct event events[EVENTS_AT_ONCE];
    const size_t count =
        bench_events(stream->server->services.bench, stream->last_event, events, COUNT_OF(events));
    const char *status = status_text(stream->server);
    FILE *out;

    free(stream->page);
    stream->page = NULL;
    stream->page_size = stream->page_sent = 0;
    out = status ? open_memstream(&stream->page, &stream->page_size) : NULL;
    if (!out)
        return false;
    fprintf(out, "event: status\ndata: %s\n", status);
    for (size_t i = 0; i < count; i++) {
        char *line = json_line(event_view(&events[i]));

        if (line)
            fprintf(out, "event: event\nid: %" PRId64 "\ndata: %s\n", events[i].id, line);
        free(line);
        stream->last_event = events[i].id;
    }
    return fclose(out) == 0;
}

/* Whether there is something to send. If not, the connection sleeps until streams_wake(). */
static bool take_turn(struct stream *stream)
{
    bool due;

    pthread_mutex_lock(&stream->server->lock);
    due = stream->due || stream->server->stopping;
    stream->due = false;
    stream->suspended = !due;
    if (!due)
        MHD_suspend_connection(stream->connection);
    pthread_mutex_unlock(&stream->server->lock);
    return due;
}

static ssize_t read_stream(void *context, uint64_t position, char *buffer, size_t size)
{
    struct stream *stream = context;

    (void)position;
    if (stream->page_sent == stream->page_size) {
        if (!take_turn(stream))
            return 0;
        if (stream->server->stopping || !make_page(stream))
            return MHD_CONTENT_READER_END_OF_STREAM;
    }
    if (size > stream->page_size - stream->page_sent)
        size = stream->page_size - stream->page_sent;
    memcpy(buffer, stream->page + stream->page_sent, size);
    stream->page_sent += size;
    return (ssize_t)size;
}

static void free_stream(void *context)
{
    struct stream *stream = context, **link = &stream->server->streams;

    pthread_mutex_lock(&stream->server->lock);
    while (*link != stream)
        link = &(*link)->next;
    *link = stream->next;
    stream->server->stream_count--;
    pthread_mutex_unlock(&stream->server->lock);
    free(stream->page);
    free(stream);
}

static int64_t first_event_after(const struct call *call)
{
    const char *header = call_header(call, "Last-Event-ID");
    const int64_t newest = bench_last_event(call->server->services.bench);
    long id;

    return header && text_to_long(header, &id) && id >= 0 && id <= newest ? id : newest;
}

int get_events(struct call *call)
{
    struct server *server = call->server;
    struct MHD_Response *response;
    struct stream *stream;

    if (server->stream_count >= MAX_STREAMS)
        return error_set_kind(&call->error, ERROR_BUSY,
                              "%d event streams are open, which is the limit; close a dashboard",
                              MAX_STREAMS);
    stream = malloc(sizeof(*stream));
    if (!stream)
        return reply_with(call, NULL, "");
    *stream = (struct stream){.server = server,
                              .connection = call->connection,
                              .due = true,
                              .last_event = first_event_after(call)};
    pthread_mutex_lock(&server->lock);
    stream->next = server->streams;
    server->streams = stream;
    server->stream_count++;
    pthread_mutex_unlock(&server->lock);
    response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_stream, stream,
                                                 free_stream);
    if (!response)
        free_stream(stream);
    return reply_with(call, response, "text/event-stream");
}
