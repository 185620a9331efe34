/* Chooses the temperature that the emulation gets, and the one that the interlock watches. */
#ifndef DAEMON_BENCH_TEMPERATURE_H
#define DAEMON_BENCH_TEMPERATURE_H

#include "daemon/bench/journal.h"
#include "hal/thermometer.h"

struct temperature {
    int32_t temp_mc; /* for the emulation; without `known`, it is assumed or old */
    bool known;
    enum temp_source source; /* of that */
    bool has_sensor, sensor_ok;
    int32_t sensor_mc; /* for the interlock, with both of those */

    const struct settings *settings;
    struct journal *journal;
    struct thermometer *thermometer;
    int64_t opened_ns;
};

int temperature_open(struct temperature *temperature, const struct settings *settings,
                     struct journal *journal, int64_t now_ns, struct error *error);
void temperature_close(struct temperature *temperature);
/* `source_mc` is what the source gives. `held_mc` is what the user gave, or NULL. */
void temperature_refresh(struct temperature *temperature, int32_t source_mc, const int32_t *held_mc,
                         const struct device_state *chip, int64_t now_ns);

#endif
