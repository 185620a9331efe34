#include "clients/player.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "clients/print.h"
#include "clients/readahead.h"

/* The daemon's defaults. */
#define DEFAULT_SENSE_MOHM 5
#define DEFAULT_CELLS 6

#define NICKEL_CELL_V 1.2
#define LITHIUM_CELL_V 3.7
#define PROGRESS_ROWS (1 << 19)
#define MOST_TEMP_MC 1e6

/* Powers on with what the user asked for, else what the export recorded, else the defaults. */
static int power_on(struct player *player, const struct logfile_setup *recorded,
                    struct error *error)
{
    const struct player_wishes *wishes = &player->wishes;
    const struct bq_chip *chip = recorded ? recorded->gauge.chip : bq_chip_at(0);
    struct bq_straps straps = {{0}};

    if (wishes->chip && !(chip = setup_find_chip(wishes->chip, error)))
        return error_prefix(error, "--chip");
    if (recorded && chip == recorded->gauge.chip && !wishes->straps)
        straps = recorded->gauge.straps;
    else if (setup_parse_straps(chip, wishes->straps ? wishes->straps : "", &straps, error) < 0)
        return error_prefix(error, "--straps");
    bq_gauge_init(&player->gauge, chip, &straps);
    player->pack =
        recorded ? recorded->pack : (struct pack_wiring){DEFAULT_SENSE_MOHM, DEFAULT_CELLS};
    if (wishes->pack.sense_mohm > 0)
        player->pack.sense_mohm = wishes->pack.sense_mohm;
    if (wishes->pack.cells > 0)
        player->pack.cells = wishes->pack.cells;
    player->default_cell_v = chip->lithium ? LITHIUM_CELL_V : NICKEL_CELL_V;
    return 0;
}

int player_check_wishes(const struct player_wishes *wishes, struct error *error)
{
    const struct bq_chip *chip;
    struct bq_straps straps;

    /* Without a chip, the straps may be meant for the one that an export names. */
    if (!wishes->chip)
        return 0;
    if (!(chip = setup_find_chip(wishes->chip, error)))
        return error_prefix(error, "--chip");
    if (wishes->straps && setup_parse_straps(chip, wishes->straps, &straps, error) < 0)
        return error_prefix(error, "--straps");
    return 0;
}

/* The option that differs from what was recorded, or NULL. */
static const char *contradiction(const struct player_wishes *wishes,
                                 const struct logfile_setup *recorded)
{
    const struct bq_chip *chip = recorded->gauge.chip;
    struct bq_straps straps;
    struct error ignored;

    if (wishes->chip && setup_find_chip(wishes->chip, &ignored) != chip)
        return "--chip";
    if (wishes->straps && (setup_parse_straps(chip, wishes->straps, &straps, &ignored) < 0 ||
                           memcmp(&straps, &recorded->gauge.straps, sizeof(straps)) != 0))
        return "--straps";
    if (wishes->pack.sense_mohm > 0 &&
        fabs(wishes->pack.sense_mohm / recorded->pack.sense_mohm - 1) > 1e-6)
        return "--sense-mohm";
    return wishes->pack.cells > 0 && wishes->pack.cells != recorded->pack.cells ? "--cells" : NULL;
}

static void take_setup(struct player *player, const struct logfile_row *row)
{
    const char *option = contradiction(&player->wishes, row->setup);

    if (player->departed.text[0])
        return;
    player->simulated |= row->setup->simulated;
    if (player->wishes.fresh) {
        error_set(&player->departed, "--fresh leaves the recorded states unused");
    } else if (option) {
        error_set(&player->departed,
                  "%s differs from what line %lld recorded, so the recorded states are not used "
                  "from there on",
                  option, (long long)row->line);
    } else {
        player->gauge = row->setup->gauge;
        player->pack = row->setup->pack;
        player->states_taken++;
    }
}

static int spool_failed(struct error *error)
{
    return error_set(error, "cannot keep the events in a temporary file: %s", strerror(errno));
}

static int keep_events(struct player *player, unsigned events, int64_t time_us, int64_t line,
                       struct error *error)
{
    const uint8_t lmd =
        bq_gauge_read(&player->gauge, bq_chip_register(player->gauge.chip, BQ_LMD)->address);
    struct player_event event = {
        .time_us = time_us,
        .line = line,
        .lmd_mah = lmd * 256 * setup_mah_per_count(&player->gauge.config, &player->pack),
        .nac = bq_gauge_nac(&player->gauge),
        .lmd = lmd};

    for (event.event = 1; events; event.event <<= 1, events >>= 1) {
        if (!(events & 1))
            continue;
        if (player->event_count < PLAYER_EVENTS_IN_MEMORY)
            player->events[player->event_count] = event;
        else if ((!player->spool && !(player->spool = tmpfile())) ||
                 fwrite(&event, sizeof(event), 1, player->spool) != 1)
            return spool_failed(error);
        player->event_count++;
    }
    return 0;
}

static struct bq_inputs inputs_of(const struct player *player, const struct logfile_row *row)
{
    const struct bq_chip *chip = player->gauge.chip;
    const double cell_v =
        isnan(row->voltage_v) ? player->default_cell_v : row->voltage_v / player->pack.cells;
    const double temp_mc = 1000 * (isnan(row->temp_c) ? player->wishes.temp_c : row->temp_c);

    return (struct bq_inputs){.sr_uv = setup_sr_uv(chip, &player->pack, row->current_ma),
                              .sb_uv = setup_sb_uv(chip, cell_v),
                              .temp_mc = (int32_t)(fabs(temp_mc) > MOST_TEMP_MC
                                                       ? copysign(MOST_TEMP_MC, temp_mc)
                                                       : temp_mc + copysign(0.5, temp_mc))};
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
    const struct bq_inputs inputs = inputs_of(player, row);

    if (row->gap)
        return 0;
    add_to_totals(player, row, until_us);
    for (int64_t now_us = row->time_us; now_us < until_us;) {
        unsigned events;

        now_us +=
            (int64_t)bq_gauge_step(&player->gauge, &inputs, (uint64_t)(until_us - now_us), &events);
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

    if (player->rows == 0 ? power_on(player, row->setup, error) < 0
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
        take_setup(player, last);
    *open = *last;
    player->duration_us = last->time_us;
    player->rows += batch->count;
    return 0;
}

static void show_progress(const struct player *player, uint64_t bytes_read, uint64_t size)
{
    if (size)
        print_progress("%lld rows, %.0f %%", (long long)player->rows,
                       100 * (double)bytes_read / (double)size);
    else
        print_progress("%lld rows", (long long)player->rows);
}

int player_run(struct player *player, struct logfile *log, uint64_t size, struct error *error)
{
    struct readahead *reader = readahead_start(log, error);
    struct logfile_row open = {.gap = true};
    const struct batch *batch;
    int status;

    if (!reader)
        return -1;
    while ((status = readahead_next(reader, &batch, error)) > 0) {
        if (batch->count > 0 && (status = play_batch(player, batch, &open, error)) < 0)
            break;
        if (player->rows % PROGRESS_ROWS < batch->count && player->rows >= PROGRESS_ROWS)
            show_progress(player, batch->bytes_read, size);
    }
    readahead_stop(reader);
    if (status == 0 && player->spool && fseek(player->spool, 0, SEEK_SET) != 0)
        return spool_failed(error);
    return status;
}

int player_event(struct player *player, int64_t index, struct player_event *event,
                 struct error *error)
{
    if (index < PLAYER_EVENTS_IN_MEMORY)
        *event = player->events[index];
    else if (fread(event, sizeof(*event), 1, player->spool) != 1)
        return spool_failed(error);
    return 0;
}

void player_close(struct player *player)
{
    if (player->spool)
        fclose(player->spool);
}
