/* What measures the pack: a table of operations for each kind. */
#ifndef DAEMON_BENCH_SOURCE_H
#define DAEMON_BENCH_SOURCE_H

#include "daemon/bench/calibration.h"
#include "daemon/bench/model.h"
#include "hal/clock.h"

/* The present, as the source knows it. */
struct source_reading {
    bool ok; /* without it, SR and SB mean nothing */
    bool clipped;
    struct bq_inputs pins; /* of the pack's chip; the temperature is the source's own, or assumed */
    bool chip_sees;        /* `at_chip` is what a simulated chip has on its pins */
    struct bq_inputs at_chip;
    bool counted;       /* it has been `ok`, so that time without it is a gap */
    int64_t sampled_ns; /* of the last good sample, if that was taken in real time */
    double age_s;       /* of that, if it was not; else NAN */
};

/* What source_kind.next() found. */
enum source_news {
    SOURCE_DRY,   /* nothing more is known yet */
    SOURCE_SAME,  /* the reading stands */
    SOURCE_FRESH, /* there is a new one, which refresh() will show */
};

struct source {
    const struct source_kind *kind;
    struct source_reading reading;
    bool takes_instants; /* a reading is a moment, and not the mean over its time */
    bool alive;          /* its thread, if it has one, is running */
    struct sampler_status sampler_status;

    const struct settings *settings;
    struct journal *journal;
    struct model *model;
    struct calibration *calibration;
    struct sampler_observer observer; /* set this before opening an ADC, or leave it zero */
    int64_t origin_ns;                /* the machine's clock at the bench's time 0 */
    union {
        struct {
            int64_t hold_us, seen_us;
        } sim;
        struct {
            struct sampler *sampler;
            struct adc_sample sample; /* the last good one */
            bool resuming;            /* that ends a gap, and stands only from its own time on */
            int64_t heard_ns;         /* the last sample of any kind */
            int64_t until_us;
        } adc;
    };
};

struct source_kind {
    const char *name; /* of what it gives; each has a saved state of its own */
    bool simulated;   /* for labels only */
    bool measures;    /* it can know SR and SB */
    bool calibrates;
    bool free_clock; /* its time is the bench's to set; else it is real time */
    bool makes_pack; /* its pack is built round whichever chip is powered on */
    int64_t tick_ns; /* how often to ask it; this bounds how late the interlocks act */

    int (*open)(struct source *source, struct error *error); /* may be NULL, as may `close` */
    void (*close)(struct source *source);
    /* Brings the reading up to date with all that has changed at this moment. */
    void (*refresh)(struct source *source, int64_t time_us);
    /* Unless it is dry, the reading stands from `time_us` to `until_us`, which may be no later. */
    enum source_news (*next)(struct source *source, int64_t time_us, int64_t now_ns,
                             int64_t *until_us);
    /* That time, or some of it, has passed. May be NULL. */
    void (*pass)(struct source *source, int64_t duration_us);
};

extern const struct source_kind source_simulated, source_adc, source_none;

/* The bench's time at a moment of the machine's clock, for a source in real time. */
static inline int64_t source_time_us(const struct source *source, int64_t time_ns)
{
    return (time_ns - source->origin_ns) / NS_PER_US;
}

void source_init(struct source *source, const struct settings *settings, struct journal *journal,
                 struct model *model, struct calibration *calibration, int64_t now_ns);

#endif
