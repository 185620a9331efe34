/* The simulated chip's errors and faults, as users name them. */
#ifndef DAEMON_BENCH_FAULTS_H
#define DAEMON_BENCH_FAULTS_H

#include <jansson.h>

#include "hal/sim/chip.h"
#include "lib/setup/points.h"

#define FAULTS_NUMBER_COUNT 14

/* NAN, a negative choice, and a point that is not fixed keep what is there. */
struct faults_request {
    double numbers[FAULTS_NUMBER_COUNT];
    int fault, wire;
    struct open_points points;
};

/* `wire_names` ends with NULL. */
int faults_parse(const struct bq_chip *chip, const char *const *wire_names, const json_t *body,
                 struct faults_request *request, struct error *error);
void faults_apply(const struct faults_request *request, struct sim_chip_errors *errors);
/* A new object with every number, the fault, and each of the chip's open points. */
json_t *faults_to_json(const struct bq_chip *chip, const struct sim_chip_errors *errors);

#endif
