/* The kinds of source, and the one that measures nothing. */
#include "daemon/bench/source.h"

#include <math.h>

static void refresh_nothing(struct source *source, int64_t time_us)
{
    (void)source, (void)time_us;
}

static enum source_news next_nothing(struct source *source, int64_t time_us, int64_t now_ns,
                                     int64_t *until_us)
{
    *until_us = source_time_us(source, now_ns);
    return *until_us > time_us ? SOURCE_SAME : SOURCE_DRY;
}

const struct source_kind source_none = {
    .name = "unmeasured",
    .tick_ns = 100 * NS_PER_MS,
    .refresh = refresh_nothing,
    .next = next_nothing,
};

void source_init(struct source *source, const struct settings *settings, struct journal *journal,
                 struct model *model, struct calibration *calibration, int64_t now_ns)
{
    static const struct source_kind *const kinds[] = {
        [SOURCE_SIMULATED] = &source_simulated,
        [SOURCE_ADC] = &source_adc,
        [SOURCE_NONE] = &source_none,
    };

    *source = (struct source){
        .kind = kinds[settings->source],
        .reading = {.pins.temp_mc = ASSUMED_TEMP_MC, .age_s = NAN},
        .alive = true,
        .settings = settings,
        .journal = journal,
        .model = model,
        .calibration = calibration,
        .origin_ns = now_ns,
    };
}
