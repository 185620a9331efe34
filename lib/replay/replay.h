/*
 * What a log's rows mean to a gauge: where it starts, which recorded states it takes, and what its
 * pins see. player.h runs a whole log by these rules, and feed.h paces one for a bench.
 */
#ifndef LIB_REPLAY_REPLAY_H
#define LIB_REPLAY_REPLAY_H

#include <math.h>

#include "lib/logfile/logfile.h"
#include "lib/setup/points.h"

#define REPLAY_DEFAULT_TEMP_C 25
#define REPLAY_MOST_TEMP_C 1000

/* What the user asked for. NULL and 0 leave it to the log, or to the defaults. */
struct replay_wishes {
    const char *chip, *straps, *open_points; /* borrowed for as long as the replay lasts */
    struct pack_wiring pack;
    double temp_c; /* for a log without temperatures; never left at 0 by default */
    bool fresh;
};

enum replay_start { REPLAY_POWER_ON, REPLAY_RECORDED, REPLAY_CONTINUED };

/* May be copied. */
struct replay {
    struct replay_wishes wishes;
    struct bq_gauge gauge;
    struct pack_wiring pack;
    const struct bq_chip
        *pack_chip; /* the pack is wired for this, and not for the gauge; or NULL */
    enum replay_start start;
    bool fixed;            /* no log can change the gauge or the sense resistor */
    bool simulated;        /* the log is an exported run whose inputs were */
    int64_t states_taken;  /* from an exported run */
    struct error departed; /* why none is taken any more; else empty */
};

/* Refuses a wrong chip or strap before any of the log is read. */
int replay_init(struct replay *replay, const struct replay_wishes *wishes, struct error *error);
/*
 * A bench's gauge and pack take the place of the defaults, and a plain log goes on from there. They
 * are `fixed` where a real chip sees the log too.
 */
void replay_continue_from(struct replay *replay, const struct bq_gauge *gauge,
                          const struct pack_wiring *pack, bool fixed);
/* Sets the gauge and the pack up for the log whose first row this is. */
int replay_begin(struct replay *replay, const struct logfile_row *first, struct error *error);
/* For each row that has a setup, the first too. True if the gauge and the pack are now that. */
bool replay_take_state(struct replay *replay, const struct logfile_row *row);

/* The chip whose polarity and divider the pins have. */
static inline const struct bq_chip *replay_wired_for(const struct replay *replay)
{
    return replay->pack_chip ? replay->pack_chip : replay->gauge.chip;
}

/* For a log with no voltage: a cell in mid-discharge, which sets no flag. */
double replay_nominal_cell_v(const struct replay *replay);

static inline double replay_cell_v(const struct replay *replay, const struct logfile_row *row)
{
    return isnan(row->voltage_v) ? replay_nominal_cell_v(replay)
                                 : row->voltage_v / replay->pack.cells;
}

static inline double replay_temp_c(const struct replay *replay, const struct logfile_row *row)
{
    if (isnan(row->temp_c))
        return replay->wishes.temp_c;
    return fabs(row->temp_c) > REPLAY_MOST_TEMP_C ? copysign(REPLAY_MOST_TEMP_C, row->temp_c)
                                                  : row->temp_c;
}

static inline struct bq_inputs replay_inputs(const struct replay *replay,
                                             const struct logfile_row *row)
{
    const struct bq_chip *chip = replay_wired_for(replay);
    const double temp_mc = 1000 * replay_temp_c(replay, row);

    return (struct bq_inputs){.sr_uv = setup_sr_uv(chip, &replay->pack, row->current_ma),
                              .sb_uv = setup_sb_uv(chip, replay_cell_v(replay, row)),
                              .temp_mc = (int32_t)(temp_mc + copysign(0.5, temp_mc))};
}

#endif
