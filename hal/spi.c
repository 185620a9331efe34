#include "hal/spi.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct spi {
    int fd;
    uint32_t speed_hz;
    struct gpio_line *cs;
};

static const char *remedy_for_open(int cause)
{
    if (cause == EACCES || cause == EPERM)
        return "add this user to the group that owns it, usually spi";
    return "check source.device, and on a Pi put dtparam=spi=on in config.txt";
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
    if (spi->fd < 0)
        return error_set(error, "cannot open %s: %s; %s", config->path, strerror(errno),
                         remedy_for_open(errno));
    /* Two programs on one ADC would read each other's channels. */
    if (flock(spi->fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK)
        return error_set(error, "%s is in use; stop the other bqbenchd", config->path);
    /* Some controllers cannot keep their own chip select still; it is then merely unused. */
    if ((!config->cs.used || set_mode(spi->fd, config->mode | SPI_NO_CS) < 0) &&
        set_mode(spi->fd, config->mode) < 0) {
        if (errno == ENOTTY)
            return error_set(error, "%s is not an SPI device; check source.device", config->path);
        return error_set(error, "%s refuses SPI mode %u: %s; on a Pi, use SPI0", config->path,
                         config->mode, strerror(errno));
    }
    if (config->cs.used) {
        spi->cs = gpio_line_open(config->gpio_chip, config->cs, GPIO_OUTPUT, true, error);
        if (!spi->cs)
            return error_prefix(error, "source.cs");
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
    if (set_selected(spi, true) < 0 || ioctl(spi->fd, requests[count], transfers) < 0)
        cause = errno;
    if (set_selected(spi, false) < 0)
        cause = errno;
    if (cause)
        return error_set(error, "an SPI transfer failed: %s; see the kernel's log",
                         strerror(cause));
    return 0;
}
