#include "hal/iio.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "hal/sysfs.h"
#include "lib/text/text.h"

#define DEVICES_FOLDER "/sys/bus/iio/devices"

static bool attribute_is(const char *root, const char *device, const char *attribute,
                         const char *wanted, char found[IIO_VALUE_SIZE])
{
    char path[IIO_PATH_SIZE];

    snprintf(path, sizeof(path), "%s/%s/%s", root, device, attribute);
    if (sysfs_read(path, found, IIO_VALUE_SIZE) < 0)
        found[0] = '\0';
    return strcasecmp(found, wanted) == 0;
}

int iio_find_device(const char *root, const char *name, const char *setting,
                    char folder[IIO_FOLDER_SIZE], struct error *error)
{
    DIR *devices = opendir(root);
    char present[256] = "", text[IIO_VALUE_SIZE];
    int matches = 0;

    for (const struct dirent *entry; devices && (entry = readdir(devices));) {
        if (strncmp(entry->d_name, "iio:device", strlen("iio:device")) != 0)
            continue;
        if (strcmp(entry->d_name, name) == 0 ||
            attribute_is(root, entry->d_name, "label", name, text) ||
            attribute_is(root, entry->d_name, "name", name, text)) {
            snprintf(folder, IIO_FOLDER_SIZE, "%s/%s", root, entry->d_name);
            matches++;
        } else if (text[0]) {
            text_list_add(present, sizeof(present), text);
        }
    }
    if (devices)
        closedir(devices);
    if (matches > 1)
        return error_set(error, "%d IIO devices are named \"%s\"; give %s a folder", matches, name,
                         setting);
    if (matches == 0)
        return error_set(error,
                         "no IIO device is named \"%s\" (found: %s); check %s, and "
                         "that its driver is loaded",
                         name, present[0] ? present : "none", setting);
    return 0;
}

int iio_locate(const char *device, const char *setting, char folder[IIO_FOLDER_SIZE],
               struct error *error)
{
    if (strchr(device, '/'))
        text_copy(folder, IIO_FOLDER_SIZE, device);
    else if (iio_find_device(DEVICES_FOLDER, device, setting, folder, error) < 0)
        return -1;
    if (access(folder, X_OK) < 0)
        return error_set(error, "cannot open %s: %s; check %s, and that its driver is loaded",
                         folder, strerror(errno), setting);
    return 0;
}

bool iio_find_file(const char *folder, const char *const *prefixes, const char *suffix,
                   char path[IIO_PATH_SIZE])
{
    for (; *prefixes; prefixes++) {
        snprintf(path, IIO_PATH_SIZE, "%s/%s_%s", folder, *prefixes, suffix);
        if (access(path, F_OK) == 0)
            return true;
    }
    path[0] = '\0';
    return false;
}

/* "[0 1 4095]": the lowest code, the step and the highest. */
bool iio_read_range(const char *folder, const char *const *prefixes, double *low, double *high)
{
    char path[IIO_PATH_SIZE], text[IIO_VALUE_SIZE], first[IIO_VALUE_SIZE], last[IIO_VALUE_SIZE];

    return iio_find_file(folder, prefixes, "raw_available", path) &&
           sysfs_read(path, text, sizeof(text)) == 0 &&
           sscanf(text, "[%90s %*s %90[^] ]", first, last) == 2 && text_to_double(first, low) &&
           text_to_double(last, high);
}
