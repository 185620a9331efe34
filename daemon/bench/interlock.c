#include "daemon/bench/interlock.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "hal/clock.h"

#define UNDER_VOLTAGE "under-voltage: "

__attribute__((format(printf, 2, 3))) static bool because(char reason[REASON_SIZE],
                                                          const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reason, REASON_SIZE, format, arguments);
    va_end(arguments);
    return true;
}

bool interlock_found_empty(const char *reason)
{
    return strncmp(reason, UNDER_VOLTAGE, strlen(UNDER_VOLTAGE)) == 0;
}

int64_t interlock_on_max_us(const struct limits *limits)
{
    return llround(limits->on_max_s * US_PER_S);
}

/* Each test is for what is allowed, so that a value that is no number forbids. */
bool interlock_forbids(const struct limits *limits, const struct measurements *measured,
                       enum output_role role, int64_t on_us, char reason[REASON_SIZE])
{
    const double cell_v = measured->cell_v, current_ma = fabs(measured->current_ma);

    if (role == ROLE_NONE)
        return false;
    if (on_us >= interlock_on_max_us(limits))
        return because(reason, "time-out: it was on for limits.on_max_s, %g s", limits->on_max_s);
    if (!measured->ok)
        return because(reason, "the inputs are %s", measured->clipped ? "clipped" : "stale");
    if (!(cell_v <= limits->cell_max_v))
        return because(reason, "over-voltage: %.3f V a cell is above limits.cell_max_v, %g V",
                       cell_v, limits->cell_max_v);
    if (role == ROLE_LOAD && !(cell_v >= limits->cell_min_v))
        return because(reason, UNDER_VOLTAGE "%.3f V a cell is below limits.cell_min_v, %g V",
                       cell_v, limits->cell_min_v);
    if (!(cell_v >= limits->cell_detect_v))
        return because(reason,
                       "no believable pack: %.3f V a cell is below limits.cell_detect_v, %g V; "
                       "check the voltage lead, and the pack's cells and chemistry",
                       cell_v, limits->cell_detect_v);
    if (!(current_ma <= limits->current_max_ma))
        return because(reason, "over-current: %.0f mA is above limits.current_max_ma, %.0f mA",
                       current_ma, limits->current_max_ma);
    if (measured->has_sensor && !measured->sensor_ok)
        return because(reason, "the temperature is stale");
    if (measured->has_sensor && !(measured->temp_c <= limits->temp_max_c))
        return because(reason, "over-temperature: %.1f C is above limits.temp_max_c, %g C",
                       measured->temp_c, limits->temp_max_c);
    return false;
}
