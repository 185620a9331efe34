/* A decoded capture as JSON. Each is a new object. `chip` names the registers. */
#ifndef LIB_CAPTURE_VIEW_H
#define LIB_CAPTURE_VIEW_H

#include <jansson.h>

#include "gauge/bqgauge.h"
#include "lib/capture/capture.h"

/* Whether the file says that it is of a simulated bench. */
bool capture_is_simulated(const struct capture *capture);
/* One of `transactions`: as in /dq/trace, with its value's `flags` and `fields`. */
json_t *capture_view_frame(const struct bq_chip *chip, const struct dq_frame *frame);
/* Everything but `transactions`, once the capture is decoded. */
json_t *capture_view_summary(const struct bq_chip *chip, const struct capture *capture);

#endif
