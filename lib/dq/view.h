/* DQ transactions and their timing as JSON, in the shapes of /dq/trace. Each is a new object. */
#ifndef LIB_DQ_VIEW_H
#define LIB_DQ_VIEW_H

#include <jansson.h>

#include "gauge/bqgauge.h"
#include "gauge/dq_frame.h"

/* One of `transactions`. `chip` names its register. */
json_t *dq_view_frame(const struct bq_chip *chip, const struct dq_frame *frame);
/* `windows`: what the data sheet allows. */
json_t *dq_view_windows(void);
/* `timing`: what was measured of each window. One that was never seen is left out. */
json_t *dq_view_spans(const struct dq_spans *spans);

#endif
