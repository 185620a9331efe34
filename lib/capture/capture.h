/*
 * A logic analyser's capture, as DQ transactions. Memory is constant: the changes of level wait on
 * a tape while the channel and polarity are found.
 */
#ifndef LIB_CAPTURE_CAPTURE_H
#define LIB_CAPTURE_CAPTURE_H

#include "gauge/dq_decoder.h"
#include "lib/capture/read.h"

/* The user's words, each NULL or "" to leave it open. */
struct capture_options {
    const char *channel, *polarity, *rate_hz;
    uint64_t most_changes; /* 0 for any number */
    struct capture_watch watch;
};

struct capture_tally {
    uint64_t frames, reads, writes; /* those two only if they were whole */
    uint64_t unanswered, faulty;
    uint64_t interrupted; /* by the capture's end, or by a gap in it */
    uint64_t glitches;
    bool begins_midway;
    bool addressed[DQ_WRITE_FLAG], was_read[DQ_WRITE_FLAG];
    uint8_t last_read[DQ_WRITE_FLAG];
    struct dq_spans spans;
};

struct capture {
    struct capture_changes changes;
    struct capture_watch watch;
    double period_us; /* between samples; 0 if the file does not show it */

    bool found; /* there are commands; otherwise the channel is just the first that moves */
    int channel;
    bool inverted, short_ones;
    char others[200]; /* the other channels that have commands */

    struct capture_tally tally; /* once decoded */
};

/* Reads all of `fd`, and finds DQ in it. Close `capture` whatever this returns. */
int capture_open(struct capture *capture, int fd, const struct capture_options *options,
                 struct error *error);
/* Gives `take` each frame in order, and fills in the tally. */
int capture_decode(struct capture *capture, dq_frame_taker *take, void *context,
                   struct error *error);
void capture_close(struct capture *capture);

#endif
