#include "hal/sysfs.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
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

int sysfs_write(const char *path, const char *text)
{
    const int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC | O_NOCTTY);
    ssize_t length;
    int cause;

    if (fd < 0)
        return -1;
    length = TEMP_FAILURE_RETRY(write(fd, text, strlen(text)));
    cause = errno;
    close(fd);
    errno = cause;
    return length < 0 ? -1 : 0;
}
