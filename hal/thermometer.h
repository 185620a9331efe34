/* Reads a hwmon or 1-Wire temperature file, on a thread of its own because a read may block. */
#ifndef HAL_THERMOMETER_H
#define HAL_THERMOMETER_H

#include <stdint.h>

#include "lib/text/error.h"

/* Long enough to ride out two bad reads of a DS18B20, which take 750 ms each. */
#define THERMOMETER_MAX_AGE_MS 3000

struct thermometer;

/*
 * `path` is the file or its sensor's folder, and may have wildcards that match just one.
 * It waits for a file that is missing.
 */
struct thermometer *thermometer_start(const char *path, struct error *error);
void thermometer_stop(struct thermometer *thermometer); /* takes NULL; never waits for a read */
/*
 * The latest believable reading, in thousandths of a degree Celsius. Never blocks on the file.
 * Returns -1, with the cause and the remedy, if there is none from the last few seconds.
 */
int thermometer_get(struct thermometer *thermometer, int32_t *temp_mc, struct error *error);

/*
 * Reads a file's text, in either form, less the white space at its end. Exactly 85 C is believed
 * only if `previous_mc`, the reading before it or NULL, was close to that.
 */
int thermometer_parse(const char *text, const int32_t *previous_mc, int32_t *temp_mc,
                      struct error *error);

#endif
