/* Takes an uploaded log, replays the whole of it for a summary, and hands it to the bench. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/json/fields.h"
#include "lib/replay/summary.h"
#include "lib/text/text.h"

#define MOST_EVENTS 1000 /* in the reply */

static int read_query(struct call *call, struct replay_wishes *wishes,
                      struct logfile_options *options)
{
    double cells = 0;
    const char *key;
    json_t *value;

    if (call_query_number(call, "cells", 1, MAX_CELLS, &cells) < 0)
        return -1;
    if (cells != floor(cells))
        return error_set(&call->error, "the query's cells must be a whole number");
    wishes->pack.cells = options->cells = (int)cells;
    json_object_foreach (call->query, key, value) {
        const char *text = json_string_value(value);
        int found = 0;

        if (strcasecmp(key, "fresh") == 0) {
            found = choice_find(NAMES("false", "true"), text, &call->error);
            wishes->fresh = found > 0;
        } else if (strcasecmp(key, "cells") != 0) {
            found = logfile_set_option(options, key, text, &call->error);
        }
        if (found < 0)
            return error_prefix(&call->error, "the query");
    }
    return 0;
}

static int check_stopping(const struct player *player, struct error *error)
{
    const struct call *call = player->context;

    return call->server->stopping ? error_set_kind(error, ERROR_BUSY, "the daemon is stopping") : 0;
}

static json_t *view_result(const struct player *player, const struct logfile *log,
                           struct error *error)
{
    json_t *view = replay_summary(player, log), *events = json_array();

    json_object_set(json_object_get(view, "log"), "warnings", json_object_get(view, "warnings"));
    json_object_set_new(view, "event_count", json_integer(player->event_count));
    if (json_object_set_new(view, "events", events) < 0) {
        error_no_memory(error);
        json_decref(view);
        return NULL;
    }
    for (int64_t i = 0; i < player->event_count && i < MOST_EVENTS; i++) {
        struct player_event event;

        if (player_event(player, i, &event, error) == 0)
            json_array_append_new(events, replay_event_to_json(&event));
    }
    return view;
}

/* Some faults show only at a log's end, so all of it is played before the bench sees any. */
static json_t *rehearse(struct call *call, const struct logfile_options *options,
                        struct player *player)
{
    struct logfile *log = logfile_open(call->upload_fd, options, &call->error);
    json_t *view = NULL;

    if (log && player_run(player, log, &call->error) == 0)
        view = view_result(player, log, &call->error);
    if (view && player->replay.pack.cells > MAX_CELLS) {
        error_set(&call->error, "the bench takes a pack of up to %d cells", MAX_CELLS);
        json_decref(view);
        view = NULL;
    }
    player_close(player);
    logfile_close(log);
    return view;
}

/* A real pack stays what it is, and so does a simulated one throughout a run. */
static void warn_of_cells(const struct snapshot *now, int cells, json_t *view)
{
    if (cells != now->pack.wiring.cells && (now->run.active || !now->can.swap_pack))
        json_array_append_new(
            json_object_get(view, "warnings"),
            json_sprintf("the bench shows and records the voltage of its own %d cells, not of the "
                         "log's %d%s",
                         now->pack.wiring.cells, cells,
                         now->can.swap_pack ? "; start the recording after the upload" : ""));
}

static int start(struct call *call, const struct logfile_options *options,
                 const struct replay *replay, const struct player *rehearsed)
{
    struct command command = {.type = COMMAND_REPLAY,
                              .replay = {.length_us = rehearsed->duration_us,
                                         .charge_mah = rehearsed->charge_mah,
                                         .discharge_mah = rehearsed->discharge_mah}};
    const int fd = fcntl(call->upload_fd, F_DUPFD_CLOEXEC, 0);

    if (fd < 0)
        return error_set_kind(&call->error, ERROR_INTERNAL, "cannot read the upload: %s",
                              strerror(errno));
    command.replay.feed = feed_open(fd, options, replay, &call->error);
    if (command.replay.feed && call_execute(call, &command) == 0)
        return 0;
    feed_close(command.replay.feed);
    return -1;
}

int post_replay(struct call *call)
{
    struct replay_wishes wishes = {.temp_c = ASSUMED_TEMP_MC / 1e3};
    struct player player = {.progress = check_stopping, .context = call};
    struct logfile_options options = {0};
    struct replay replay;
    struct snapshot now;
    json_t *view;

    call_snapshot(call, &now);
    if (!now.can.set_pins)
        return error_set_kind(
            &call->error, ERROR_CONFLICT,
            "nothing on this bench drives SR and SB; a log can be replayed on a simulated bench");
    if (read_query(call, &wishes, &options) < 0 || replay_init(&replay, &wishes, &call->error) < 0)
        return -1;
    if (lseek(call->upload_fd, 0, SEEK_SET) != 0)
        return error_set_kind(&call->error, ERROR_INTERNAL, "cannot read the upload: %s",
                              strerror(errno));
    replay_continue_from(&replay, &now.gauge, &now.own_wiring, !now.can.swap_pack);
    player.replay = replay;
    if (!(view = rehearse(call, &options, &player)))
        return -1;
    warn_of_cells(&now, player.replay.pack.cells, view);
    if (start(call, &options, &replay, &player) < 0) {
        json_decref(view);
        return -1;
    }
    call->status = MHD_HTTP_ACCEPTED;
    return reply_json(call, view);
}
