/* A pair on a simulated pack and an imperfect bench, with the default allowances. */
#ifndef TESTS_UNIT_COMPARE_WORLD_H
#define TESTS_UNIT_COMPARE_WORLD_H

#include "hal/sim/meter.h"
#include "tests/unit/compare/pair.h"

struct world {
    struct pair pair;
    struct sim_pack pack;
    struct sim_meter meter;
    struct compare_allowances allowances;
};

/* The default bench, on a typical part that is read every second. `charge` is from 0 to 1. */
void world_start(struct world *world, int chip, double charge);
/* A healthy part on any straps, pack, charger, load and bench, from unit_random(). */
void world_start_any(struct world *world, int chip);
/* Puts the chip in mid-life, as full as the pack is, and syncs. */
void world_arrive(struct world *world);
void world_run(struct world *world, double seconds);
/* Stops early, with true, once `done` holds; it is asked every second. */
bool world_run_until(struct world *world, double seconds, bool (*done)(const struct world *world));
/* To full, down to empty, and far enough into the next charge for the chip to learn. */
void world_run_cycle(struct world *world);

#endif
