#include "daemon/bench/temperature.h"

#include <math.h>

#include "hal/clock.h"

#define STEP_MC 10000
#define STEP_0_TOP_MC (-30000)
#define STEP_SHIFT 4
/* A first reading takes up to this long, and is no fault until then. */
#define SENSOR_GRACE_NS (3 * NS_PER_S)

int temperature_open(struct temperature *temperature, const struct settings *settings,
                     struct journal *journal, int64_t now_ns, struct error *error)
{
    const enum temp_source source = settings->temperature.source;

    *temperature = (struct temperature){
        .temp_mc = ASSUMED_TEMP_MC,
        .has_sensor = source != TEMP_ASSUMED && source != TEMP_FIXED,
        .settings = settings,
        .journal = journal,
        .opened_ns = now_ns,
    };
    if (source != TEMP_FILE)
        return 0;
    temperature->thermometer = thermometer_start(settings->temperature.file, error);
    return temperature->thermometer ? 0 : -1;
}

void temperature_close(struct temperature *temperature)
{
    thermometer_stop(temperature->thermometer);
}

/* The emulation gets the middle of the chip's step; the interlock assumes its top. */
static int read_chip(struct temperature *temperature, const struct device_state *chip,
                     struct error *error)
{
    if (!chip->valid)
        return error_set(error,
                         "The temperature comes from the chip, which has not been read lately.");
    temperature->sensor_mc =
        STEP_0_TOP_MC + (chip->registers.value[BQ_TMPGG] >> STEP_SHIFT) * STEP_MC;
    temperature->temp_mc = temperature->sensor_mc - STEP_MC / 2;
    return 0;
}

static int read_file(struct temperature *temperature, struct error *error)
{
    int32_t temp_mc;

    if (thermometer_get(temperature->thermometer, &temp_mc, error) < 0)
        return -1;
    temperature->temp_mc = temperature->sensor_mc = temp_mc;
    return 0;
}

/* When a sensor fails, counting goes on at its last value, which is not shown as a reading. */
static void read_sensor(struct temperature *temperature, const struct device_state *chip,
                        int64_t now_ns)
{
    struct error error;
    const bool ok = (temperature->source == TEMP_CHIP ? read_chip(temperature, chip, &error)
                                                      : read_file(temperature, &error)) == 0;

    temperature->known = temperature->sensor_ok = ok;
    journal_problem(temperature->journal, PROBLEM_TEMPERATURE,
                    ok || now_ns - temperature->opened_ns < SENSOR_GRACE_NS ? "" : error.text);
}

void temperature_refresh(struct temperature *temperature, int32_t source_mc, const int32_t *held_mc,
                         const struct device_state *chip, int64_t now_ns)
{
    const enum temp_source source = temperature->settings->temperature.source;

    temperature->source = source;
    temperature->known = source != TEMP_ASSUMED;
    if (source == TEMP_FILE || source == TEMP_CHIP)
        read_sensor(temperature, chip, now_ns);
    else if (source == TEMP_FIXED)
        temperature->temp_mc = (int32_t)lround(temperature->settings->temperature.fixed_c * 1000);
    else
        temperature->temp_mc = source_mc;

    /* A value that the user gives never hides a real sensor from the interlock. */
    if (held_mc) {
        temperature->temp_mc = *held_mc;
        temperature->known = true;
        if (source != TEMP_SIMULATED)
            temperature->source = TEMP_FIXED;
    }
    if (source == TEMP_SIMULATED) {
        temperature->sensor_mc = temperature->temp_mc;
        temperature->sensor_ok = true;
    }
}
