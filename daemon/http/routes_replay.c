/* Takes an uploaded log, checks the whole of it, and hands it to the simulated bench. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/json/fields.h"
#include "hal/clock.h"

static int read_options(struct call *call, struct logfile_options *options, int *cells)
{
    double count = *cells;
    const char *key;
    json_t *value;

    if (call_query_number(call, "cells", 1, MAX_CELLS, &count) < 0)
        return -1;
    if (count != floor(count))
        return error_set(&call->error, "the query's cells must be a whole number");
    *cells = (int)count;
    json_object_foreach (call->query, key, value)
        if (strcasecmp(key, "cells") != 0 &&
            logfile_set_option(options, key, json_string_value(value), &call->error) < 0)
            return error_prefix(&call->error, "the query");
    return 0;
}

static struct logfile *open_from_start(int fd, const struct logfile_options *options,
                                       struct error *error)
{
    if (fd < 0 || lseek(fd, 0, SEEK_SET) != 0) {
        error_set_kind(error, ERROR_INTERNAL, "cannot read the upload: %s", strerror(errno));
        return NULL;
    }
    return logfile_open(fd, options, error);
}

/* Some faults show only at a log's end, so it is read once before the bench sees any of it. */
static json_t *survey(struct call *call, const struct logfile_options *options, int64_t *length_us)
{
    struct logfile *log = open_from_start(call->upload_fd, options, &call->error);
    struct logfile_row row;
    json_t *view = NULL;
    json_int_t rows = 0;
    int found = -1;

    while (log && !call->server->stopping && (found = logfile_next(log, &row, &call->error)) > 0) {
        *length_us = row.time_us;
        rows++;
    }
    if (found == 0)
        view = json_pack("{s:I, s:o, s:o}", "rows", rows, "duration_s", json_seconds(*length_us),
                         "log", logfile_describe(log));
    else if (call->server->stopping)
        error_set_kind(&call->error, ERROR_BUSY, "the daemon is stopping");
    logfile_close(log);
    return view;
}

int post_replay(struct call *call)
{
    struct command command = {.type = COMMAND_REPLAY};
    struct replay_request *replay = &command.replay;
    struct logfile_options options = {0};
    struct snapshot now;
    json_t *view;

    call_snapshot(call, &now);
    if (!now.can.set_pins)
        return error_set_kind(
            &call->error, ERROR_CONFLICT,
            "nothing on this bench drives SR and SB; `bqbench replay` needs no bench");
    replay->cells = now.pack.wiring.cells;
    if (read_options(call, &options, &replay->cells) < 0 ||
        !(view = survey(call, &options, &replay->length_us)))
        return -1;
    json_object_set_new(view, "cells", json_integer(replay->cells));
    replay->fd = fcntl(call->upload_fd, F_DUPFD_CLOEXEC, 0);
    replay->log = open_from_start(replay->fd, &options, &call->error);
    if (replay->log && call_execute(call, &command) == 0) {
        call->status = MHD_HTTP_ACCEPTED;
        return reply_json(call, view);
    }
    logfile_close(replay->log);
    if (replay->fd >= 0)
        close(replay->fd);
    json_decref(view);
    return -1;
}
