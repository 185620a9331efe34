#include "hal/spi.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "hal/clock.h"

#define BUS_POLL_NS (100 * NS_PER_US)
#define BUS_PATIENCE_NS (100 * NS_PER_MS)

struct spi {
    int fd;
    uint32_t speed_hz;
    struct gpio_line *cs;
};

/* Held while a device is selected. Not a mutex, since a signal handler takes it too. */
static atomic_flag bus_taken = ATOMIC_FLAG_INIT;

static int cannot_open(const struct spi_config *config, struct error *error)
{
    if (errno == EACCES || errno == EPERM)
        return error_set(error,
                         "cannot open %s: %s; add this user to the group that owns it, usually spi",
                         config->path, strerror(errno));
    return error_set(
        error, "cannot open %s: %s; check %s.device, and on a Pi put dtparam=spi=on in config.txt",
        config->path, strerror(errno), config->section);
}

static int set_mode(int fd, uint8_t mode)
{
    uint8_t got = 0;

    if (ioctl(fd, SPI_IOC_WR_MODE, &mode) < 0 || ioctl(fd, SPI_IOC_RD_MODE, &got) < 0)
        return -1;
    errno = EINVAL;
    return (got ^ mode) & (SPI_CPOL | SPI_CPHA) ? -1 : 0;
}

static int set_up(struct spi *spi, const struct spi_config *config, struct error *error)
{
    struct flock lock = {.l_type = F_WRLCK};

    if (spi->fd < 0)
        return cannot_open(config, error);
    /* Two programs on one ADC would read each other's channels. This kind of lock is a process's.
     */
    if (fcntl(spi->fd, F_SETLK, &lock) < 0 && (errno == EAGAIN || errno == EACCES))
        return error_set(error, "%s is in use; stop the other bqbenchd", config->path);
    /* Some controllers cannot keep their own chip select still; it is then merely unused. */
    if ((!config->cs.used || set_mode(spi->fd, config->mode | SPI_NO_CS) < 0) &&
        set_mode(spi->fd, config->mode) < 0) {
        if (errno == ENOTTY)
            return error_set(error, "%s is not an SPI device; check %s.device", config->path,
                             config->section);
        return error_set(error, "%s refuses SPI mode %u: %s; on a Pi, use SPI0", config->path,
                         config->mode, strerror(errno));
    }
    if (config->cs.used) {
        spi->cs = gpio_line_open(config->gpio_chip, config->cs, GPIO_OUTPUT, true, error);
        if (!spi->cs)
            return error_prefix(error, "%s.cs", config->section);
    }
    return 0;
}

struct spi *spi_open(const struct spi_config *config, struct error *error)
{
    struct spi *spi = calloc(1, sizeof(*spi));

    if (!spi) {
        error_no_memory(error);
        return NULL;
    }
    spi->speed_hz = config->speed_hz;
    spi->fd = open(config->path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (set_up(spi, config, error) < 0) {
        spi_close(spi);
        return NULL;
    }
    return spi;
}

void spi_close(struct spi *spi)
{
    if (!spi)
        return;
    gpio_line_close(spi->cs);
    if (spi->fd >= 0)
        close(spi->fd);
    free(spi);
}

static int set_selected(struct spi *spi, bool selected)
{
    return spi->cs ? gpio_line_set(spi->cs, !selected) : 0;
}

/* Only a thread that crashed within a message keeps the bus for long. */
static void take_bus(void)
{
    for (int64_t waited_ns = 0; atomic_flag_test_and_set(&bus_taken) && waited_ns < BUS_PATIENCE_NS;
         waited_ns += BUS_POLL_NS)
        clock_sleep_until(clock_now_ns() + BUS_POLL_NS);
}

int spi_transfer(struct spi *spi, const struct spi_piece *pieces, size_t count, struct error *error)
{
    /* SPI_IOC_MESSAGE() needs a constant. */
    static const unsigned long requests[SPI_MAX_PIECES + 1] = {
        0, SPI_IOC_MESSAGE(1), SPI_IOC_MESSAGE(2), SPI_IOC_MESSAGE(3), SPI_IOC_MESSAGE(4)};
    struct spi_ioc_transfer transfers[SPI_MAX_PIECES] = {0};
    int cause = 0;

    if (count < 1 || count > SPI_MAX_PIECES)
        return error_set_kind(error, ERROR_INTERNAL, "an SPI message of %zu pieces", count);
    for (size_t i = 0; i < count; i++)
        transfers[i] = (struct spi_ioc_transfer){.tx_buf = (uintptr_t)pieces[i].send,
                                                 .rx_buf = (uintptr_t)pieces[i].receive,
                                                 .len = pieces[i].size,
                                                 .speed_hz = spi->speed_hz,
                                                 .delay_usecs = pieces[i].pause_us,
                                                 .bits_per_word = 8};
    take_bus();
    if (set_selected(spi, true) < 0 || ioctl(spi->fd, requests[count], transfers) < 0)
        cause = errno;
    if (set_selected(spi, false) < 0)
        cause = errno;
    atomic_flag_clear(&bus_taken);
    if (cause)
        return error_set(error, "an SPI transfer failed: %s; see the kernel's log",
                         strerror(cause));
    return 0;
}
