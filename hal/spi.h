/*
 * One SPI device, through the kernel's spidev, with an optional GPIO line as its chip select.
 * Devices of one mode may share a path, each with a line of its own.
 */
#ifndef HAL_SPI_H
#define HAL_SPI_H

#include <stddef.h>

#include "hal/gpio.h"

#define SPI_MAX_PIECES 4

struct spi_config {
    const char *path;
    uint8_t mode; /* 0 to 3 */
    uint32_t speed_hz;
    const char *gpio_chip;
    struct gpio_spec cs; /* low selects the device; unused leaves it to the kernel */
    const char *section; /* of the settings that errors point to, such as "source" */
};

/* Part of a message. Zeros are sent if `send` is NULL; `receive` may be NULL. */
struct spi_piece {
    const uint8_t *send;
    uint8_t *receive;
    uint32_t size;
    uint16_t pause_us; /* after this piece, with the device still selected */
};

struct spi;

/* Returns NULL, with the cause and the remedy, if the device is missing, in use or forbidden. */
struct spi *spi_open(const struct spi_config *config, struct error *error);
void spi_close(struct spi *spi); /* takes NULL */
/*
 * Selects the device for the whole of a message of up to SPI_MAX_PIECES pieces. No two devices are
 * ever selected at once. A handler of a fatal signal may call this.
 */
int spi_transfer(struct spi *spi, const struct spi_piece *pieces, size_t count,
                 struct error *error);

#endif
