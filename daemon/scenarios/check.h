/* One expectation of a scenario, such as "NAC": {"near": 5696, "within": 3}. */
#ifndef DAEMON_SCENARIOS_CHECK_H
#define DAEMON_SCENARIOS_CHECK_H

#include "daemon/scenarios/words.h"

#define CHECK_TEXT_SIZE 64

struct check {
    char name[CHECK_TEXT_SIZE];
    /* What it reads: a field of a register, a register, a word, a quantity, an output, or else the
     * LEDs. */
    const struct bq_field *field;
    const struct bq_register *reg;
    const struct bq_word *word;
    const struct quantity *quantity;
    bool is_output;
    unsigned output; /* its index */
    double low, high;
    enum bq_led leds[BQ_MAX_LEDS];
    char wanted[CHECK_TEXT_SIZE];
};

enum check_result { CHECK_HOLDS, CHECK_FAILS, CHECK_UNKNOWN };

int check_parse(const struct snapshot *bench, enum target target, const char *name,
                const json_t *value, struct check *check, struct error *error);
enum check_result check_judge(const struct check *check, const struct snapshot *bench,
                              enum target device);
/* What it asks for, as in "the chip's charge is at least 800 mAh". */
struct words check_wish(const struct check *check, enum target target);
/* Adds what it finds on one device to two lists: in the scenario's own terms, and in plain words.
 */
void check_tell(const struct check *check, const struct snapshot *bench, enum target device,
                struct words *terse, struct words *plain);

#endif
