/* The small text files through which kernel drivers give and take their values. */
#ifndef HAL_SYSFS_H
#define HAL_SYSFS_H

#include <stddef.h>

/* Opens the file afresh, and drops white space at its end. 0, or -1 with errno (EFBIG: too long).
 */
int sysfs_read(const char *path, char *text, size_t size);
/* In one write, to a file that exists. 0, or -1 with errno. */
int sysfs_write(const char *path, const char *text);

#endif
