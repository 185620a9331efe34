/* How a candidate would take a current, by running its emulation. */
#ifndef LIB_IDENTIFY_MODEL_H
#define LIB_IDENTIFY_MODEL_H

#include "lib/identify/evidence.h"

/* The data sheets' limit. */
#define MODEL_OFFSET_UV 150

/* At the chip's own temperature and dead band, with room to count either way. Straps must be valid.
 */
struct bq_gauge model_new(const struct evidence *seen, const struct bq_chip *chip,
                          const struct bq_straps *straps);
/* Positive in a charge. */
double model_counts_per_s(const struct bq_gauge *model, double sr_uv);

#endif
