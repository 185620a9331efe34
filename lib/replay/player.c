#include "lib/replay/player.h"

#include <math.h>

#include "lib/replay/readahead.h"

#define EVENTS_IN_MEMORY 2048

static int keep_events(struct player *player, unsigned events, int64_t time_us, int64_t line,
                       struct error *error)
{
    const struct bq_gauge *gauge = &player->replay.gauge;
    const uint8_t lmd = bq_gauge_read(gauge, bq_chip_register(gauge->chip, BQ_LMD)->address);
    struct player_event event = {
        .time_us = time_us,
        .line = line,
        .lmd_mah = lmd * 256 * setup_mah_per_count(&gauge->config, &player->replay.pack),
        .nac = bq_gauge_nac(gauge),
        .lmd = lmd};

    for (event.event = 1; events; event.event <<= 1, events >>= 1) {
        if (!(events & 1))
            continue;
        if (tape_add(&player->events, &event, sizeof(event), error) < 0)
            return -1;
        player->event_count++;
    }
    return 0;
}

static void add_to_totals(struct player *player, const struct logfile_row *row, int64_t until_us)
{
    const double seconds = (double)(until_us - row->time_us) * 1e-6;
    const double moved_mah = row->current_ma * seconds * (1.0 / 3600);

    if (moved_mah > 0)
        player->charge_mah += moved_mah;
    else
        player->discharge_mah -= moved_mah;
    if (fabs(row->current_ma) > player->most_current_ma)
        player->most_current_ma = fabs(row->current_ma);
    if (!isnan(row->voltage_v)) {
        player->volt_seconds += row->voltage_v * seconds;
        player->voltage_seconds += seconds;
    }
}

/* Holds the inputs that the rows from `row` to `last` share. */
static int hold(struct player *player, const struct logfile_row *row,
                const struct logfile_row *last, int64_t until_us, struct error *error)
{
    const struct bq_inputs inputs = replay_inputs(&player->replay, row);

    if (row->gap)
        return 0;
    player->measured = true;
    add_to_totals(player, row, until_us);
    for (int64_t now_us = row->time_us; now_us < until_us;) {
        unsigned events;

        now_us += (int64_t)bq_gauge_step(&player->replay.gauge, &inputs,
                                         (uint64_t)(until_us - now_us), &events);
        if (!events)
            continue;
        while (row < last && row[1].time_us < now_us)
            row++;
        if (keep_events(player, events, now_us, row->line, error) < 0)
            return -1;
    }
    return 0;
}

static bool same_value(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_inputs(const struct logfile_row *a, const struct logfile_row *b)
{
    return a->current_ma == b->current_ma && same_value(a->voltage_v, b->voltage_v) &&
           same_value(a->temp_c, b->temp_c) && a->gap == b->gap;
}

/* `open` is the row whose end is not known yet: the last of the batch before, then of this one. */
static int play_batch(struct player *player, const struct batch *batch, struct logfile_row *open,
                      struct error *error)
{
    const struct logfile_row *row = batch->rows, *last = row + batch->count - 1;

    if (player->rows == 0 ? replay_begin(&player->replay, row, error) < 0
                          : hold(player, open, open, row->time_us, error) < 0)
        return -1;
    /* The gauge's result does not depend on how time is cut, so equal rows make one step. */
    while (row < last) {
        const struct logfile_row *next = row + 1;

        while (next < last && same_inputs(row, next))
            next++;
        if (hold(player, row, next - 1, next->time_us, error) < 0)
            return -1;
        row = next;
    }
    if (last->setup)
        replay_take_state(&player->replay, last);
    *open = *last;
    player->duration_us = last->time_us;
    player->rows += batch->count;
    player->bytes_read = batch->bytes_read;
    return player->progress ? player->progress(player, error) : 0;
}

int player_run(struct player *player, struct logfile *log, struct error *error)
{
    struct readahead *reader = readahead_start(log, error);
    struct logfile_row open = {.gap = true};
    const struct batch *batch;
    int status;

    if (!reader)
        return -1;
    player->events.capacity = EVENTS_IN_MEMORY * sizeof(struct player_event);
    while ((status = readahead_next(reader, &batch, error)) > 0)
        if (batch->count > 0 && (status = play_batch(player, batch, &open, error)) < 0)
            break;
    readahead_stop(reader);
    if (status == 0 && !player->measured && open.gap)
        return error_set(error, "no row has a current, so there is nothing to replay; "
                                "a run without inputs holds only the chip's registers");
    return status;
}

int player_event(const struct player *player, int64_t index, struct player_event *event,
                 struct error *error)
{
    return tape_read(&player->events, (uint64_t)index * sizeof(*event), event, sizeof(*event),
                     error);
}

void player_close(struct player *player)
{
    tape_clear(&player->events);
}
