#include "hal/serial.h"

/* The kernel's own termios, since the C library's takes only the standard rates. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hal/clock.h"

/* PowerPC's plain termios holds the rates, and it has no other. */
#ifdef TCGETS2
typedef struct termios2 port_mode;
#define GET_MODE TCGETS2
#define SET_MODE TCSETS2
#else
typedef struct termios port_mode;
#define GET_MODE TCGETS
#define SET_MODE TCSETS
#endif

#define FIRST_BAUD 9600

static int explain(const char *path, int failure, struct error *error)
{
    if (failure == ENOENT || failure == ENODEV || failure == ENXIO)
        return error_set_kind(error, ERROR_NOT_FOUND,
                              "There is no serial adapter at %s: plug it in, and look for its name "
                              "in /dev/serial/by-id/. If it vanishes at once, remove brltty.",
                              path);
    if (failure == EACCES || failure == EPERM)
        return error_set_kind(error, ERROR_FORBIDDEN,
                              "The daemon may not use %s: its user must be in that device's group, "
                              "usually dialout, and a service's DeviceAllow= must let it through.",
                              path);
    if (failure == EBUSY || failure == EWOULDBLOCK)
        return error_set_kind(error, ERROR_CONFLICT,
                              "%s is in use: close any terminal on it, and stop another bqbenchd, "
                              "ModemManager or a serial console.",
                              path);
    if (failure == ENOTTY)
        return error_set(error, "%s is not a serial port.", path);
    return error_set_kind(error, ERROR_INTERNAL, "The serial port %s cannot be used: %s.", path,
                          strerror(failure));
}

/* FTDI's adapters otherwise hold each character back for 16 ms. Others ignore or refuse this. */
static void ask_low_latency(int fd)
{
    struct serial_struct port;

    if (ioctl(fd, TIOCGSERIAL, &port) == 0) {
        port.flags |= ASYNC_LOW_LATENCY;
        ioctl(fd, TIOCSSERIAL, &port);
    }
}

int serial_open(const char *path, struct error *error)
{
    struct stat file;
    port_mode mode;
    int fd;

    if (stat(path, &file) == 0 && !S_ISCHR(file.st_mode))
        return explain(path, ENOTTY, error);
    fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
        return explain(path, errno, error);
    if (ioctl(fd, GET_MODE, &mode) < 0 || flock(fd, LOCK_EX | LOCK_NB) < 0 ||
        serial_set_rate(fd, FIRST_BAUD) < 0 || ioctl(fd, TIOCEXCL) < 0) {
        explain(path, errno, error);
        close(fd);
        return -1;
    }
    ask_low_latency(fd);
    ioctl(fd, TCFLSH, TCIOFLUSH);
    return fd;
}

void serial_close(int fd)
{
    if (fd < 0)
        return;
    ioctl(fd, TIOCNXCL);
    /* Or closing would wait for what an adapter that has hung can never send. */
    ioctl(fd, TCFLSH, TCIOFLUSH);
    close(fd);
}

/* No flag but these: above all no ECHO, which would send back all that is heard. */
int serial_set_rate(int fd, unsigned baud)
{
    port_mode mode = {.c_cflag = BOTHER | CS8 | CREAD | CLOCAL,
                      .c_cc[VMIN] = 1,
                      .c_ispeed = baud,
                      .c_ospeed = baud};

    if (ioctl(fd, SET_MODE, &mode) < 0 || ioctl(fd, GET_MODE, &mode) < 0)
        return -1;
    return (int)mode.c_ospeed;
}

int serial_send(int fd, uint8_t character)
{
    return write(fd, &character, 1) == 1 ? 0 : -1;
}

int serial_receive(int fd, int64_t deadline_ns, uint8_t *character)
{
    for (;;) {
        const int64_t left_ns = deadline_ns - clock_now_ns();
        const ssize_t count = read(fd, character, 1);
        struct timespec wait;

        if (count == 1)
            return 1;
        if (count == 0) /* A hang-up. */
            errno = ENODEV;
        if (errno != EAGAIN && errno != EINTR)
            return -1;
        if (left_ns <= 0)
            return 0;
        wait = clock_timespec(left_ns);
        ppoll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, &wait, NULL);
    }
}
