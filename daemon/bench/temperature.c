/* Chooses the temperature that the emulation gets, and the one that the interlock watches. */
#include <math.h>

#include "daemon/bench/internal.h"

#define STEP_MC 10000
#define STEP_0_TOP_MC (-30000)
#define STEP_SHIFT 4
/* A first reading takes up to this long, and is no fault until then. */
#define SENSOR_GRACE_NS (3 * NS_PER_S)

/* The emulation gets the middle of the chip's step; the interlock assumes its top. */
static bool read_chip(struct bench *bench, int32_t *temp_mc, struct error *error)
{
    const struct device_state *chip = &bench->now.dut.device;

    if (!chip->valid) {
        error_set(error, "The temperature comes from the chip, which has not been read lately.");
        return false;
    }
    bench->sensor_temp_mc =
        STEP_0_TOP_MC + (chip->registers.value[BQ_TMPGG] >> STEP_SHIFT) * STEP_MC;
    *temp_mc = bench->sensor_temp_mc - STEP_MC / 2;
    return true;
}

static bool read_file(struct bench *bench, int32_t *temp_mc, struct error *error)
{
    if (thermometer_get(bench->thermometer, temp_mc, error) < 0)
        return false;
    bench->sensor_temp_mc = *temp_mc;
    return true;
}

/* When a sensor fails, counting goes on at its last value, which is not shown as a reading. */
static void read_sensor(struct bench *bench, enum temp_source source)
{
    struct inputs_state *inputs = &bench->now.inputs;
    const bool starting = clock_now_ns() - bench->started_ns < SENSOR_GRACE_NS;
    struct error error;
    int32_t temp_mc;

    bench->sensor_ok = (source == TEMP_CHIP ? read_chip : read_file)(bench, &temp_mc, &error);
    inputs->temp_known = bench->sensor_ok;
    if (bench->sensor_ok)
        inputs->pins.temp_mc = temp_mc;
    problem_set(bench, PROBLEM_TEMPERATURE, bench->sensor_ok || starting ? "" : error.text);
}

void temperature_refresh(struct bench *bench, int32_t model_mc)
{
    struct inputs_state *inputs = &bench->now.inputs;
    const enum temp_source source = bench->settings->temperature.source;

    inputs->temp_source = source;
    inputs->temp_known = source != TEMP_ASSUMED;
    inputs->temp_protected = source != TEMP_ASSUMED && source != TEMP_FIXED;
    if (source == TEMP_FILE || source == TEMP_CHIP)
        read_sensor(bench, source);
    else if (source == TEMP_FIXED)
        inputs->pins.temp_mc = (int32_t)lround(bench->settings->temperature.fixed_c * 1000);
    else
        inputs->pins.temp_mc = model_mc;

    /* A value that the user gives never hides a real sensor from the interlock. */
    if (inputs->held[INPUT_TEMP]) {
        inputs->pins.temp_mc = bench->sim.held[INPUT_TEMP];
        inputs->temp_known = true;
        if (source != TEMP_SIMULATED)
            inputs->temp_source = TEMP_FIXED;
    }
    if (source == TEMP_SIMULATED) {
        bench->sensor_temp_mc = inputs->pins.temp_mc;
        bench->sensor_ok = true;
    }
}
