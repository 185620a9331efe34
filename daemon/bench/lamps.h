/* Real LEDs on GPIO lines, which show the emulation's display and its EMPTY pin. */
#ifndef DAEMON_BENCH_LAMPS_H
#define DAEMON_BENCH_LAMPS_H

#include "daemon/bench/journal.h"

/* All zeros has none open. */
struct lamps {
    struct gpio_line *lines[BQ_MAX_LEDS + 1];
};

/* Opens those that are not yet open. */
void lamps_open(struct lamps *lamps, const struct settings *settings, struct journal *journal);
/* Returns when to call it again, for a blink, or NEVER. */
int64_t lamps_show(struct lamps *lamps, const struct bq_chip *chip,
                   const struct device_state *device, int64_t now_ns);
void lamps_close(struct lamps *lamps);

#endif
