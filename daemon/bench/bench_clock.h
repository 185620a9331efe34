/* The bench's time, how fast it flows where it is free to, and the commands that wait for it. */
#ifndef DAEMON_BENCH_BENCH_CLOCK_H
#define DAEMON_BENCH_BENCH_CLOCK_H

#include "daemon/bench/mailbox.h"

enum clock_rule {
    CLOCK_RULE_SET_SPEED, /* it flows at `speed` */
    CLOCK_RULE_REAL_TIME,
    CLOCK_RULE_WAITS, /* it stands still but for a run's waits, which pass at `wait_speed` */
};

struct bench_clock {
    int64_t time_us; /* its owner moves it, up to bench_clock_target_us() */
    double speed;
    enum clock_rule rule;
    double wait_speed; /* 0 is as fast as it can */

    struct mailbox *mailbox;
    int64_t ticked_ns;
    double owed_us; /* under a microsecond, for very low speeds */
    struct command_list waiting;
    bool wake_run; /* the run's wait, or else its next, ends at once */
};

void bench_clock_init(struct bench_clock *clock, double speed, struct mailbox *mailbox,
                      int64_t now_ns);
/* Where a free clock should be by now. Real time that it could not keep up with is not owed. */
int64_t bench_clock_target_us(struct bench_clock *clock, int64_t now_ns);
/* Commands want it further on, however long that takes. */
bool bench_clock_is_driven(const struct bench_clock *clock);
/* When, on the machine's clock, a free clock next has something to do; or NEVER. */
int64_t bench_clock_wake_ns(const struct bench_clock *clock, int64_t now_ns);

/* These two return as a command's handler does. Advances that come together add up. */
int bench_clock_advance(struct bench_clock *clock, struct command *command);
int bench_clock_wait(struct bench_clock *clock, struct command *command, int64_t from_us);
/* Ends the advances that are under way. */
void bench_clock_set_speed(struct bench_clock *clock, double speed);
/* True if time should go no further until bench_clock_finish_waits() has woken the run. */
bool bench_clock_must_wake_run(const struct bench_clock *clock);
void bench_clock_finish_waits(struct bench_clock *clock);
/* Those of the run, or all the others. */
void bench_clock_cancel_waits(struct bench_clock *clock, bool of_run, const struct error *reason);

#endif
