// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * I2C bus 1 at 100 kHz, with the limits of a Raspberry Pi's controller, and an INA at one address.
 * A transfer sleeps for as long as its bytes take.
 */
#include <linux/delay.h>
#include <linux/i2c.h>
#include "rig.h"

enum { BYTE_US = 90, OWNED_ADDRESS = 0x4f };

static unsigned int i2c_address = 0x40, i2c_corrupt_every, i2c_nack_every;
module_param(i2c_address, uint, 0644);
module_param(i2c_corrupt_every, uint, 0644);
module_param(i2c_nack_every, uint, 0644);

static int take_message(struct i2c_msg *message)
{
	static unsigned int messages, reads;
	unsigned long flags;

	usleep_range((1 + message->len) * BYTE_US, (1 + message->len) * BYTE_US + 1);
	if (!ina_fitted() || !adc_present || message->addr != i2c_address ||
	    (i2c_nack_every && ++messages % i2c_nack_every == 0))
		return -EREMOTEIO;
	local_irq_save(flags);
	if (message->flags & I2C_M_RD)
		ina_read(message->buf, message->len);
	else
		ina_write(message->buf, message->len);
	local_irq_restore(flags);
	if (message->flags & I2C_M_RD && i2c_corrupt_every && ++reads % i2c_corrupt_every == 0)
		message->buf[0] ^= 0x10;
	return 0;
}

static int transfer(struct i2c_adapter *bus, struct i2c_msg *messages, int count)
{
	int i, failure = 0;

	for (i = 0; i < count - 1; i++) {
		if (messages[i].flags & I2C_M_RD) {
			violation("a Pi's I2C controller takes a read only as the last message");
			return -EOPNOTSUPP;
		}
	}
	for (i = 0; i < count && !failure; i++)
		failure = take_message(&messages[i]);
	return failure ?: count;
}

static u32 functions(struct i2c_adapter *bus)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

int i2c_bus_init(struct device *parent)
{
	static const struct i2c_algorithm algorithm = { .master_xfer = transfer,
							.functionality = functions };
	static struct i2c_adapter bus = { .name = "benchrig", .algo = &algorithm, .nr = 1 };

	bus.dev.parent = parent;
	/* The dummy stands for a kernel driver that an overlay has given the part to. */
	return i2c_add_numbered_adapter(&bus)
		       ?: PTR_ERR_OR_ZERO(i2c_new_dummy_device(&bus, OWNED_ADDRESS));
}
