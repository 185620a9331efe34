/* What was seen of an unknown chip, by reading only. */
#ifndef LIB_IDENTIFY_EVIDENCE_H
#define LIB_IDENTIFY_EVIDENCE_H

#include "gauge/bqgauge.h"
#include "gauge/dq_frame.h"

#define EVIDENCE_NOT_READ (-1)
#define EVIDENCE_SILENT (-2)
/* Well past every chip's usual dead band and offset. */
#define EVIDENCE_LEAST_SR_UV 1000

struct evidence {
    /* Each address that was tried, at most once, within a few seconds. */
    struct bq_read reads[BQ_MAX_FIT_READS];
    uint8_t silent[BQ_MAX_FIT_READS];
    size_t read_count, silent_count;

    /* Each is NAN if it is not known. */
    double flags_sr_uv;              /* at the SR pin, if it stood still as the flags were read */
    double mean_sr_uv;               /* while NAC was watched */
    double counts_per_s, rate_doubt; /* NAC's, while it was free to move; and its worst error */
    double meter_ma;                 /* the size of the current by the user's meter */
    double sense_mohm;               /* if the user knows it */
};

/* Nothing read, and nothing known. */
struct evidence evidence_empty(void);
/* Takes the reads from another host's frames, oldest first: those of its last few seconds of talk.
 */
void evidence_overhear(struct evidence *seen, const struct dq_frame *frames, size_t count);
/* The byte, EVIDENCE_SILENT or EVIDENCE_NOT_READ. */
int evidence_at(const struct evidence *seen, uint8_t address);
/* The same where `chip` has this register, without its unused bits. */
int evidence_register(const struct evidence *seen, const struct bq_chip *chip,
                      enum bq_register_id id);
/* A flag or field by its name; negative if `chip` lacks it, or it was not read. */
int evidence_field(const struct evidence *seen, const struct bq_chip *chip, const char *name);

#endif
