#include "hal/i2c.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct i2c {
    int fd;
    uint16_t address;
};

static const char *remedy_for_open(int cause)
{
    if (cause == EACCES || cause == EPERM)
        return "add this user to the group that owns it, usually i2c";
    return "check source.device, and on a Pi put dtparam=i2c_arm=on in config.txt and load i2c-dev";
}

static int set_up(struct i2c *i2c, const char *path, struct error *error)
{
    /* One byte for each address, since others may use the rest of the bus. */
    struct flock lock = {.l_type = F_WRLCK, .l_start = i2c->address, .l_len = 1};
    unsigned long functions = 0;

    if (i2c->fd < 0)
        return error_set(error, "cannot open %s: %s; %s", path, strerror(errno),
                         remedy_for_open(errno));
    if (ioctl(i2c->fd, I2C_FUNCS, &functions) < 0)
        return error_set(error, "%s is not an I2C bus; check source.device", path);
    if (!(functions & I2C_FUNC_I2C))
        return error_set(error, "%s can do only SMBus, not plain I2C; use another bus", path);
    /* The transfers do not need this, but only this asks whether a kernel driver has the part. */
    if (ioctl(i2c->fd, I2C_SLAVE, (unsigned long)i2c->address) < 0)
        return error_set(error,
                         "cannot use address %02Xh on %s: %s; remove the overlay that gives the "
                         "part to a kernel driver",
                         i2c->address, path, strerror(errno));
    if (fcntl(i2c->fd, F_OFD_SETLK, &lock) < 0 && errno == EAGAIN)
        return error_set(error, "address %02Xh on %s is in use; stop the other bqbenchd",
                         i2c->address, path);
    return 0;
}

struct i2c *i2c_open(const char *path, unsigned address, struct error *error)
{
    struct i2c *i2c = calloc(1, sizeof(*i2c));

    if (!i2c) {
        error_no_memory(error);
        return NULL;
    }
    i2c->address = (uint16_t)address;
    i2c->fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (set_up(i2c, path, error) < 0) {
        i2c_close(i2c);
        return NULL;
    }
    return i2c;
}

void i2c_close(struct i2c *i2c)
{
    if (!i2c)
        return;
    if (i2c->fd >= 0)
        close(i2c->fd);
    free(i2c);
}

static int transfer(const struct i2c *i2c, struct i2c_msg *messages, unsigned count, size_t size)
{
    struct i2c_rdwr_ioctl_data data = {messages, count};

    if (size > I2C_MAX_REGISTER_SIZE) {
        errno = EINVAL;
        return -1;
    }
    return ioctl(i2c->fd, I2C_RDWR, &data) < 0 ? -1 : 0;
}

/* One register a call: a Pi's controller takes only one read, as the last message. */
int i2c_read(struct i2c *i2c, uint8_t number, size_t size, uint32_t *value)
{
    uint8_t bytes[I2C_MAX_REGISTER_SIZE] = {0};
    struct i2c_msg messages[] = {{i2c->address, 0, 1, &number},
                                 {i2c->address, I2C_M_RD, (uint16_t)size, bytes}};

    if (transfer(i2c, messages, 2, size) < 0)
        return -1;
    *value = 0;
    for (size_t i = 0; i < size; i++)
        *value = *value << 8 | bytes[i];
    return 0;
}

int i2c_write(struct i2c *i2c, uint8_t number, size_t size, uint32_t value)
{
    uint8_t bytes[1 + I2C_MAX_REGISTER_SIZE] = {number};
    struct i2c_msg message = {i2c->address, 0, (uint16_t)(1 + size), bytes};

    for (size_t i = size < I2C_MAX_REGISTER_SIZE ? size : I2C_MAX_REGISTER_SIZE; i > 0; i--) {
        bytes[i] = (uint8_t)value;
        value >>= 8;
    }
    return transfer(i2c, &message, 1, size);
}
