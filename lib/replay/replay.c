#include "lib/replay/replay.h"

#include <math.h>
#include <string.h>

/* The daemon's defaults. */
#define DEFAULT_SENSE_MOHM 5
#define DEFAULT_CELLS 6

#define NICKEL_CELL_V 1.2
#define LITHIUM_CELL_V 3.7

int replay_init(struct replay *replay, const struct replay_wishes *wishes, struct error *error)
{
    const struct bq_chip *chip;
    struct bq_straps straps = {{0}};

    *replay = (struct replay){.wishes = *wishes, .pack = {DEFAULT_SENSE_MOHM, DEFAULT_CELLS}};
    bq_gauge_init(&replay->gauge, bq_chip_at(0), &straps);
    /* Without a chip, the straps may be meant for the one that an export names. */
    if (!wishes->chip)
        return 0;
    if (!(chip = setup_find_chip(wishes->chip, error)))
        return error_prefix(error, "--chip");
    if (wishes->straps && setup_parse_straps(chip, wishes->straps, &straps, error) < 0)
        return error_prefix(error, "--straps");
    return 0;
}

void replay_continue_from(struct replay *replay, const struct bq_gauge *gauge,
                          const struct pack_wiring *pack, bool fixed)
{
    replay->gauge = *gauge;
    replay->pack = *pack;
    replay->start = REPLAY_CONTINUED;
    replay->fixed = fixed;
}

/* Fixes the open points that the user names, on top of `points`. */
static int fix_points(const struct replay_wishes *wishes, struct open_points points,
                      struct bq_gauge *gauge, struct error *error)
{
    struct open_points named;

    if (open_points_parse(&named, gauge->chip, wishes->open_points ? wishes->open_points : "",
                          error) < 0)
        return error_prefix(error, "--open-points");
    for (int id = 0; id < BQ_POINT_COUNT; id++)
        if (named.fixed >> id & 1)
            points.choices.of[id] = named.choices.of[id];
    points.fixed |= named.fixed;
    open_points_apply(&points, gauge);
    return 0;
}

/* With what the user asked for, else as `like` is set up. */
static int power_on(struct replay *replay, const struct bq_gauge *like, struct error *error)
{
    const struct replay_wishes *wishes = &replay->wishes;
    const struct bq_chip *chip = like->chip;
    struct bq_straps straps = like->straps;
    struct open_points points = {0};

    if (wishes->chip && !(chip = setup_find_chip(wishes->chip, error)))
        return error_prefix(error, "--chip");
    if ((chip != like->chip || wishes->straps) &&
        setup_parse_straps(chip, wishes->straps ? wishes->straps : "", &straps, error) < 0)
        return error_prefix(error, "--straps");
    if (chip == like->chip)
        points = open_points_of(like);
    bq_gauge_init(&replay->gauge, chip, &straps);
    replay->start = REPLAY_POWER_ON;
    return fix_points(wishes, points, &replay->gauge, error);
}

int replay_begin(struct replay *replay, const struct logfile_row *first, struct error *error)
{
    const struct replay_wishes *wishes = &replay->wishes;
    const struct logfile_setup *recorded = first->setup;

    if (recorded)
        replay->pack = (struct pack_wiring){
            (replay->fixed ? replay->pack : recorded->pack).sense_mohm, recorded->pack.cells};
    replay->pack_chip = recorded && !wishes->chip ? recorded->pack_chip : NULL;
    if (wishes->pack.sense_mohm > 0)
        replay->pack.sense_mohm = wishes->pack.sense_mohm;
    if (wishes->pack.cells > 0)
        replay->pack.cells = wishes->pack.cells;
    if (replay->fixed || (replay->start == REPLAY_CONTINUED && !recorded && !wishes->fresh &&
                          !wishes->chip && !wishes->straps && !wishes->open_points))
        return 0;
    return power_on(replay, recorded ? &recorded->gauge : &replay->gauge, error);
}

/* The option that differs from what was recorded, or NULL. */
static const char *contradiction(const struct replay_wishes *wishes,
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

bool replay_take_state(struct replay *replay, const struct logfile_row *row)
{
    const char *option = contradiction(&replay->wishes, row->setup);
    struct error ignored;

    if (replay->departed.text[0])
        return false;
    replay->simulated |= row->setup->simulated;
    if (replay->wishes.fresh) {
        error_set(&replay->departed, "--fresh leaves the recorded states unused");
    } else if (replay->fixed) {
        error_set(&replay->departed,
                  "a real chip cannot take the recorded states, so the emulation does not either");
    } else if (option) {
        error_set(&replay->departed,
                  "%s differs from what line %lld recorded, so the recorded states are not used "
                  "from there on",
                  option, (long long)row->line);
    } else {
        replay->gauge = row->setup->gauge;
        fix_points(&replay->wishes, open_points_of(&replay->gauge), &replay->gauge, &ignored);
        replay->pack = row->setup->pack;
        replay->pack_chip = row->setup->pack_chip;
        replay->start = REPLAY_RECORDED;
        replay->states_taken++;
    }
    return !replay->departed.text[0];
}

double replay_nominal_cell_v(const struct replay *replay)
{
    return replay_wired_for(replay)->lithium ? LITHIUM_CELL_V : NICKEL_CELL_V;
}
