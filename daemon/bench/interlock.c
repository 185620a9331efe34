/* The limits under which the charger and the load may be on. */
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "daemon/bench/internal.h"

__attribute__((format(printf, 2, 3))) static bool because(char reason[REASON_SIZE],
                                                          const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reason, REASON_SIZE, format, arguments);
    va_end(arguments);
    return true;
}

bool interlock_forbids(const struct bench *bench, const char *name, char reason[REASON_SIZE])
{
    const struct snapshot *now = &bench->now;
    const struct limits *limits = &now->limits;
    const double cell_v = snapshot_cell_v(now), temp_c = bench->sensor_temp_mc / 1e3;
    const double current_ma = fabs(snapshot_current_ma(now, now->inputs.pins.sr_uv));

    if (!now->inputs.ok)
        return because(reason, "the inputs are %s", now->inputs.clipped ? "clipped" : "stale");
    if (cell_v > limits->cell_max_v)
        return because(reason, "over-voltage: %.3f V a cell is above limits.cell_max_v, %g V",
                       cell_v, limits->cell_max_v);
    if (cell_v < limits->cell_min_v && strcmp(name, OUTPUT_LOAD) == 0)
        return because(reason, "under-voltage: %.3f V a cell is below limits.cell_min_v, %g V",
                       cell_v, limits->cell_min_v);
    if (current_ma > limits->current_max_ma)
        return because(reason, "over-current: %.0f mA is above limits.current_max_ma, %.0f mA",
                       current_ma, limits->current_max_ma);
    if (now->inputs.temp_protected && !bench->sensor_ok)
        return because(reason, "the temperature is stale");
    if (now->inputs.temp_protected && temp_c > limits->temp_max_c)
        return because(reason, "over-temperature: %.1f C is above limits.temp_max_c, %g C", temp_c,
                       limits->temp_max_c);
    return false;
}

static bool is_guarded(const struct output_state *output)
{
    return output->on && output_switches_power(output->name);
}

static int64_t deadline_us(const struct bench *bench, const struct output_state *output)
{
    return output->on_since_us + llround(bench->now.limits.on_max_s * US_PER_S);
}

bool interlock_enforce(struct bench *bench)
{
    bool dropped = false;

    for (unsigned i = 0; i < bench->now.output_count; i++) {
        const struct output_state *output = &bench->now.outputs[i];
        char reason[REASON_SIZE];

        if (!is_guarded(output))
            continue;
        if (bench->now.time_us >= deadline_us(bench, output))
            because(reason, "time-out: it was on for limits.on_max_s, %g s",
                    bench->now.limits.on_max_s);
        else if (!interlock_forbids(bench, output->name, reason))
            continue;
        outputs_drop(bench, i, true, reason);
        dropped = true;
    }
    return dropped;
}

int64_t interlock_deadline_us(const struct bench *bench)
{
    /* At most one of the two is on. */
    for (unsigned i = 0; i < bench->now.output_count; i++)
        if (is_guarded(&bench->now.outputs[i]))
            return deadline_us(bench, &bench->now.outputs[i]);
    return NEVER;
}
