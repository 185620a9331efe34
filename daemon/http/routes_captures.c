/* Decodes an uploaded capture. It changes nothing on the bench. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/json/fields.h"
#include "lib/capture/view.h"
#include "lib/setup/setup.h"

#define MOST_TRANSACTIONS 500 /* in the reply */
#define MOST_CHANGES 20000000 /* each waits in 8 bytes of a temporary file */

struct listing {
    const struct bq_chip *chip;
    json_t *transactions;
};

static int check_stopping(void *context, struct error *error)
{
    const struct server *server = context;

    return server->stopping ? error_set_kind(error, ERROR_BUSY, "the daemon is stopping") : 0;
}

static void list_frame(void *context, const struct dq_frame *frame)
{
    struct listing *listing = context;

    if (json_array_size(listing->transactions) < MOST_TRANSACTIONS)
        json_array_append_new(listing->transactions, capture_view_frame(listing->chip, frame));
}

static json_t *decode(struct capture *capture, const struct bq_chip *chip, struct error *error)
{
    struct listing listing = {chip, json_array()};
    json_t *view;

    if (capture_decode(capture, list_frame, &listing, error) < 0) {
        json_decref(listing.transactions);
        return NULL;
    }
    view = capture_view_summary(chip, capture);
    if (json_object_set_new(view, "transactions", listing.transactions) < 0) {
        error_no_memory(error);
        json_decref(view);
        return NULL;
    }
    if (capture->tally.frames > MOST_TRANSACTIONS)
        json_array_append_new(
            json_object_get(view, "warnings"),
            json_sprintf("Only the first %d transactions are listed, though all "
                         "are counted and timed. To see the rest, cut the capture shorter.",
                         MOST_TRANSACTIONS));
    return view;
}

static const struct bq_chip *choose_chip(struct call *call)
{
    const char *name = call_query(call, "chip");
    struct snapshot now;

    if (name && name[0])
        return setup_find_chip(name, &call->error);
    call_snapshot(call, &now);
    return now.gauge.chip;
}

int post_decode(struct call *call)
{
    const struct capture_options options = {.channel = call_query(call, "channel"),
                                            .polarity = call_query(call, "polarity"),
                                            .rate_hz = call_query(call, "rate-hz"),
                                            .most_changes = MOST_CHANGES,
                                            .watch = {check_stopping, call->server}};
    const struct bq_chip *chip = choose_chip(call);
    struct capture capture;
    json_t *view = NULL;

    if (!chip || (call->query && fields_check(call->query, call->route->query, &call->error) < 0))
        return error_prefix(&call->error, "the query");
    if (lseek(call->upload_fd, 0, SEEK_SET) != 0)
        return error_set_kind(&call->error, ERROR_INTERNAL, "cannot read the upload: %s",
                              strerror(errno));
    if (capture_open(&capture, call->upload_fd, &options, &call->error) == 0)
        view = decode(&capture, chip, &call->error);
    capture_close(&capture);
    return reply_json(call, view);
}
