#include "hal/sysfs.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

int sysfs_read(const char *path, char *text, size_t size)
{
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    ssize_t length;
    int cause;

    if (fd < 0)
        return -1;
    length = TEMP_FAILURE_RETRY(read(fd, text, size));
    cause = length < 0 ? errno : EFBIG;
    close(fd);
    if (length < 0 || (size_t)length == size) {
        errno = cause;
        return -1;
    }
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    text[length] = '\0';
    return 0;
}
