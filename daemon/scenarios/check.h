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
    bool of_bench;   /* it is the same for either device */
    unsigned output; /* its index */
    double low, high;
    enum bq_led leds[BQ_MAX_LEDS];
    char wanted[CHECK_TEXT_SIZE];
};

enum check_result { CHECK_HOLDS, CHECK_FAILS, CHECK_UNKNOWN };

struct check_finding {
    enum check_result result;
    double number;              /* unless it reads the LEDs */
    char text[CHECK_TEXT_SIZE]; /* the value, or why it is not known */
};

int check_parse(const struct snapshot *bench, enum target target, const char *name,
                const json_t *value, struct check *check, struct error *error);
enum check_result check_judge(const struct check *check, const struct snapshot *bench,
                              enum target device);
/* The same, with what was read. */
struct check_finding check_find(const struct check *check, const struct snapshot *bench,
                                enum target device);
bool check_allows(const struct check *check, double number);

#endif
