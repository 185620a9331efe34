/* Reads a hwmon or 1-Wire temperature file, on a thread of its own because a read may block. */
#ifndef HAL_THERMOMETER_H
#define HAL_THERMOMETER_H

#include <stdint.h>

#include "common/error.h"

struct thermometer;

/* It waits for a file that is missing. */
struct thermometer *thermometer_start(const char *path, struct error *error);
void thermometer_stop(struct thermometer *thermometer); /* takes NULL */
/*
 * The latest believable reading, in thousandths of a degree Celsius. Never blocks on the file.
 * Returns -1, with the cause and the remedy, if there is none from the last few seconds.
 */
int thermometer_get(struct thermometer *thermometer, int32_t *temp_mc, struct error *error);

#endif
