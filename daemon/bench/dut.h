/* The chip under test: one job at a time on its link, with users' requests ahead of the poll. */
#ifndef DAEMON_BENCH_DUT_H
#define DAEMON_BENCH_DUT_H

#include "daemon/bench/journal.h"
#include "daemon/bench/link.h"
#include "daemon/bench/mailbox.h"
#include "daemon/bench/nac_rate.h"
#include "daemon/bench/overheard.h"
#include "daemon/bench/poll.h"
#include "daemon/bench/recent.h"

/* The rest of the bench, as far as the chip's reading depends on it. */
struct dut_moment {
    int64_t time_us, now_ns;
    int64_t origin_ns;            /* the bench's time 0, if it runs in real time; else 0 */
    const struct bq_inputs *pins; /* NULL while they are not known */
    uint64_t slave_reads;         /* how many the daemon's own slave has answered */
};

enum dut_news {
    DUT_QUIET,   /* nothing more can be done now */
    DUT_AGAIN,   /* call again, with a fresh moment */
    DUT_ANSWER,  /* `answered` succeeded, with `answer`: conclude it, and finish it */
    DUT_READING, /* `poll.reading` is whole: finish each of dut_take_waiter() */
    DUT_WRITTEN, /* another host was heard to make the write in `written` */
};

struct dut {
    struct dut_state state;
    struct link link;
    struct poll poll;
    struct command *answered;
    uint16_t answer;
    struct bq_write written;

    struct mailbox *mailbox;
    struct journal *journal;
    struct recent *recent;
    const struct bq_chip *chip; /* whose table it is read by */
    struct bq_straps straps;
    bool busy;
    bool discard;                             /* the job on the wire began before a change */
    bool out_of_date;                         /* the chip may have changed since the last pass */
    struct command *serving;                  /* whose job is on the wire, or NULL for a poll */
    struct command_list requests;             /* go ahead of the poll */
    struct command_list next_pass, this_pass; /* wait for a whole pass that starts after them */
    int64_t shown_us;                         /* of the reading in `state` */
    struct poll_item polling;                 /* what the poll's job on the wire reads */
    unsigned glances;                /* the poll's last jobs, in a row, that were not of a pass */
    int64_t pass_began_ns, round_ns; /* the next pass is due at `round_ns` */
    int64_t retry_ns, pressed_ns;
    struct overheard overheard;
    uint64_t pass_slave_reads, pass_host_reads;
    struct nac_rate rate;
};

void dut_init(struct dut *dut, const struct settings *settings, struct mailbox *mailbox,
              struct journal *journal, struct recent *recent);
/* Opens the link, if it is not yet open. */
void dut_open(struct dut *dut);
void dut_close(struct dut *dut, const struct error *reason);
/*
 * Reads it by this gauge's table from now on; a chip that is not real becomes that gauge. Requests
 * whose addresses came from another table fail.
 */
void dut_install(struct dut *dut, const struct bq_gauge *gauge);
/* Makes a chip that is not real into this one, whatever it is taken for. */
void dut_replace(struct dut *dut, const struct bq_gauge *gauge);

/* Returns as a command's handler does. */
int dut_submit(struct dut *dut, struct command *command);
int dut_require_idle(const struct dut *dut, struct error *error);
enum dut_news dut_service(struct dut *dut, const struct dut_moment *moment);
struct command *dut_take_waiter(struct dut *dut);

/* Something changed, so the pass that is under way would mix before and after. */
void dut_restart_pass(struct dut *dut);
/* The emulation started from the last reading, which so stands for this moment. */
void dut_note_sync(struct dut *dut, int64_t time_us);
/* The bench's time moved. `pins` is what a chip that is not real saw meanwhile, or NULL. */
void dut_pass_time(struct dut *dut, const struct bq_inputs *pins, int64_t duration_us);
/* Its button was pressed; one that is not real feels it here. */
void dut_note_press(struct dut *dut, int64_t now_ns);
/* Only if the link's kind has set_faults(). */
void dut_set_faults(struct dut *dut, const struct sim_chip_errors *errors, enum dq_sim_fault wire);

#endif
