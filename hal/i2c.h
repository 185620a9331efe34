/* One I2C device with numbered registers, through the kernel's i2c-dev. */
#ifndef HAL_I2C_H
#define HAL_I2C_H

#include <stddef.h>
#include <stdint.h>

#include "lib/text/error.h"

#define I2C_MAX_REGISTER_SIZE 4

struct i2c;

/* Returns NULL, with the cause and the remedy, if the bus is missing, forbidden or in use. */
struct i2c *i2c_open(const char *path, unsigned address, struct error *error);
void i2c_close(struct i2c *i2c); /* takes NULL */

/* A register of `size` bytes, high byte first. Each returns 0, or -1 with errno. */
int i2c_read(struct i2c *i2c, uint8_t number, size_t size, uint32_t *value);
int i2c_write(struct i2c *i2c, uint8_t number, size_t size, uint32_t value);

#endif
