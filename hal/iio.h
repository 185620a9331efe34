/* What the ADC and the DAC share of Linux IIO: finding a device and its files in sysfs. */
#ifndef HAL_IIO_H
#define HAL_IIO_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/text/error.h"

#define IIO_FOLDER_SIZE 512
#define IIO_PATH_SIZE 640
#define IIO_VALUE_SIZE 96

/*
 * Finds the one folder under `root` whose own name, or whose `name` or `label` file, is `name`.
 * Errors tell the user to check `setting`.
 */
int iio_find_device(const char *root, const char *name, const char *setting,
                    char folder[IIO_FOLDER_SIZE], struct error *error);
/* `device` is a folder, or a name among the machine's devices. */
int iio_locate(const char *device, const char *setting, char folder[IIO_FOLDER_SIZE],
               struct error *error);
/*
 * The first FOLDER/PREFIX_SUFFIX that exists. `prefixes` ends with NULL: a channel's own, then
 * those that it shares with others. The path is "" if there is none.
 */
bool iio_find_file(const char *folder, const char *const *prefixes, const char *suffix,
                   char path[IIO_PATH_SIZE]);
/* The lowest and the highest code in the channel's raw_available, if it has that file. */
bool iio_read_range(const char *folder, const char *const *prefixes, double *low, double *high);

#endif
