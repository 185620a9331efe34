/* One transaction on DQ, however it was seen, and its timing against the data sheet. */
#ifndef GAUGE_DQ_FRAME_H
#define GAUGE_DQ_FRAME_H

#include "gauge/dq_timing.h"

#define DQ_MAX_EDGES 40
#define DQ_MAX_PULSES (DQ_MAX_EDGES / 2)
#define DQ_NS_PER_US INT64_C(1000)

enum dq_link {
    DQ_LINK_OK,
    DQ_LINK_NO_REPLY,
    DQ_LINK_STUCK_LOW,
    DQ_LINK_BAD_TIMING,
    DQ_LINK_NO_DEVICE, /* the GPIO lines or the serial adapter cannot be used */
    DQ_LINK_NO_ECHO,   /* a serial adapter does not hear itself */
    DQ_LINK_QUIET,     /* a listener has heard nothing lately */
    DQ_LINK_COUNT
};

/* What was wrong, where the link alone does not say. */
enum dq_flaw {
    DQ_FLAW_NONE,
    DQ_FLAW_OUTSIDE,   /* the reply is plain, and has a value, but misses a window */
    DQ_FLAW_CUT,       /* it ended after `bits` of the reply, or else of the command */
    DQ_FLAW_GARBLED,   /* pulses that are no bits, or that came out of turn */
    DQ_FLAW_LATE,      /* this machine ran late */
    DQ_FLAW_UNSETTLED, /* of a job: its reads never agreed */
};

enum dq_operation {
    DQ_READ,
    DQ_READ_WORD,     /* in a job: `address` and `low_address`, with a carry between them settled */
    DQ_WRITE,         /* in a job: for a register that cannot be read back */
    DQ_WRITE_CHECKED, /* in a job: written, read back, and tried again if it did not hold */
    DQ_BREAK,
    DQ_FRAGMENT, /* overheard: pulses that make no command */
};

/* The part that bqbench had in a frame. */
enum dq_role { DQ_ROLE_HOST, DQ_ROLE_SLAVE, DQ_ROLE_LISTENER };

/* One attempt on the wire, good or bad. */
struct dq_frame {
    int64_t start_ns;            /* on the clock of its edges; one wire's frames never overlap */
    int64_t command_ns;          /* the end of a whole command, when a chip takes its value */
    enum dq_operation operation; /* DQ_READ, DQ_WRITE, DQ_BREAK or DQ_FRAGMENT */
    enum dq_role role;
    enum dq_link link;
    enum dq_flaw flaw;
    uint8_t address;
    uint8_t value;                 /* of a read, only if `link` is DQ_LINK_OK */
    uint8_t bits;                  /* the plain bits of a read's reply, or those of a fragment */
    uint8_t edge_count;            /* 0 if its timing could not be seen */
    uint8_t host_edge_count;       /* these come first; the rest are the chip's */
    int32_t blur_us;               /* how far a span between two edges may be off */
    int32_t edge_us[DQ_MAX_EDGES]; /* from start_ns: falling, rising, falling, ... */
};

struct dq_pulse {
    enum dq_sender sender;
    enum dq_pulse_kind kind;
    int32_t start_us; /* its falling edge, from the frame's start */
    int32_t low_us;
    int32_t cell_us;                /* to the next falling edge; 0 for the frame's last pulse */
    const struct dq_window *window; /* of low_us */
    int32_t margin_us;              /* of low_us: negative outside the window */
    /* Of cell_us (after a break: of the high, cell_us - low_us). NULL and 0 for the last pulse. */
    const struct dq_window *cell_window;
    int32_t cell_margin_us;
};

struct dq_pulses {
    unsigned count;
    /*
     * The least of all margins, or 0 with no pulses. On one line the chip's edges are sampled, so
     * a good frame from a chip at the very edge of a window can show down to about -100 us.
     */
    int32_t margin_us;
    struct dq_pulse pulse[DQ_MAX_PULSES];
};

/* What has been measured of each of the data sheet's windows. All zeros is nothing. */
struct dq_spans {
    struct dq_span {
        uint64_t count;
        uint64_t outside; /* by more than the blur */
        int32_t min_us, max_us;
    } of[DQ_WINDOW_COUNT];
};

/* What a host sends after its break, first bit lowest. Returns how many bits that is. */
unsigned dq_frame_command(const struct dq_frame *frame, unsigned *bits);
/* The first edge sets start_ns. One that is out of turn, or beyond the room, is left out. */
void dq_frame_add_edge(struct dq_frame *frame, int64_t time_us, bool rising);
enum dq_sender dq_frame_sender(const struct dq_frame *frame, unsigned edge);
/* A last low that never ended is left out. */
void dq_frame_pulses(const struct dq_frame *frame, struct dq_pulses *pulses);
/* Only a frame that was understood counts: in any other, who sent what is not known. */
void dq_spans_add(struct dq_spans *spans, const struct dq_frame *frame);

#endif
