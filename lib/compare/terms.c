#include "lib/compare/terms.h"

#include <math.h>
#include <stdio.h>

#include "gauge/rules.h"

static struct phrase quantity(double value, const char *unit)
{
    struct phrase phrase;

    snprintf(phrase.text, sizeof(phrase.text), "%.*f %s", value < 9.95 && value >= 0.05, value,
             unit);
    return phrase;
}

struct phrase terms_charge(const struct terms *terms, double counts)
{
    if (!(terms->sense_mohm > 0))
        return quantity(fabs(counts), "counts");
    return quantity(fabs(counts) * 1000 / terms->config.counts_per_mvh / terms->sense_mohm, "mAh");
}

struct phrase terms_current(const struct terms *terms, double sr_uv)
{
    if (!(terms->sense_mohm > 0))
        return quantity(fabs(sr_uv) / 1000, "mV at SR");
    return quantity(fabs(sr_uv) / terms->sense_mohm, "mA");
}

struct phrase terms_duration(double seconds)
{
    if (seconds < 120)
        return quantity(seconds, "s");
    return seconds < 7200 ? quantity(seconds / 60, "min") : quantity(seconds / 3600, "h");
}

struct phrase terms_step(int step)
{
    const int low_c = (step - STEP_0_C) * 10;
    struct phrase phrase;

    if (step <= 0)
        snprintf(phrase.text, sizeof(phrase.text), "below %d C", low_c + 10);
    else if (step >= STEP_COUNT - 1)
        snprintf(phrase.text, sizeof(phrase.text), "%d C or more", low_c);
    else
        snprintf(phrase.text, sizeof(phrase.text), "%d to %d C", low_c, low_c + 10);
    return phrase;
}
