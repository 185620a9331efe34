/* An emulation and a simulated chip on the same inputs, polled and compared as the bench does. */
#ifndef TESTS_UNIT_COMPARE_PAIR_H
#define TESTS_UNIT_COMPARE_PAIR_H

#include <string.h>

#include "hal/sim/chip.h"
#include "hal/sim/pack.h"
#include "lib/compare/compare.h"
#include "lib/setup/points.h"
#include "lib/setup/setup.h"
#include "tests/unit/unit.h"

#define CHIP_COUNT 4
#define SECONDS(s) ((int64_t)((s)*1e6))

struct pair {
    struct bq_gauge emu;
    struct sim_chip dut;
    struct compare *compare;
    const struct compare_report *report;
    struct bq_inputs inputs;
    const struct bq_inputs *at_chip; /* if they are not what the bench reads */
    int64_t now_us;
    bool temp_known;
    bool in_gap; /* the chip goes on, and the bench has no inputs */

    /* Polling. With `register_us` a pass reads one register at a time, as on a real wire. */
    int64_t poll_us, register_us;
    int64_t next_read_us;
    size_t next_register;
    struct compare_reading reading, latest;

    bool healthy;      /* a divergence or a fault fails the test */
    bool may_lose_lmd; /* unless that is an LMD of 0, which the test may have written */
    unsigned verdicts[3];
};

/* Both powered on together, on an exact bench, with no polling. `chip` is an index for
 * bq_chip_at(). */
void pair_start(struct pair *pair, int chip, const char *straps);
void pair_start_strapped(struct pair *pair, const struct bq_chip *chip,
                         const struct bq_straps *straps);
/* Starts the comparison again, with only these choices allowed: "name=choice ...". */
void pair_fix(struct pair *pair, const char *points);
void pair_end(struct pair *pair);
void pair_poll(struct pair *pair, int64_t poll_us, int64_t register_us);
void pair_set_errors(struct pair *pair, double gain_pct, double offset_uv, enum sim_fault fault);

/* Holds `inputs`, polling on the way. */
void pair_hold(struct pair *pair, int64_t duration_us);
/* Holds a current, in C of the programmed capacity and positive for charge, at a healthy SB. */
void pair_flow(struct pair *pair, double rate_c, double seconds);
/* The default simulated bench: a pack that cycles by itself from empty. */
void pair_new_pack(const struct pair *pair, struct sim_pack *pack);
void pair_run_pack(struct pair *pair, struct sim_pack *pack, double seconds);

/* Reads every register at once, and judges. */
enum compare_verdict pair_judge(struct pair *pair);
void pair_sync(struct pair *pair);
void pair_write_emu(struct pair *pair, uint8_t address, uint8_t value);
void pair_write_both(struct pair *pair, uint8_t address, uint8_t value);
void pair_reset_both(struct pair *pair);

int32_t pair_sr_uv(const struct pair *pair, double rate_c);
/* 0 is the EDV threshold, and 1 a full cell. */
int32_t pair_sb_uv(const struct pair *pair, double level);
const struct compare_row *pair_row(const struct pair *pair, const char *name);

/* The checks in this state, as bits by enum health_check. */
unsigned pair_checks(const struct pair *pair, enum health_state state);
/* All that has been blamed, for a failure's message. */
const char *pair_faults(const struct pair *pair);

#define CHECK(name) (1U << HEALTH_##name)
#define assert_check(pair, name, expected)                                                         \
    ck_assert_msg((pair)->report->health.checks[HEALTH_##name].state == (expected),                \
                  #name " is %s: %s",                                                              \
                  health_state_name((pair)->report->health.checks[HEALTH_##name].state),           \
                  (pair)->report->health.checks[HEALTH_##name].text)
#define assert_health(pair, expected)                                                              \
    ck_assert_msg((pair)->report->health.state == (expected), "%s: %s",                            \
                  health_state_name((pair)->report->health.state), (pair)->report->health.text)
#define assert_says(text, part)                                                                    \
    ck_assert_msg(strstr(text, part), "\"%s\" does not say \"%s\"", text, part)
#define assert_verdict(pair, expected)                                                             \
    ck_assert_msg(pair_judge(pair) == (expected), "%s: %s",                                        \
                  compare_verdict_name((pair)->report->verdict), (pair)->report->explanation)

#endif
