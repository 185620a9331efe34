#include "daemon/bench/nac_rate.h"

#include <math.h>
#include <string.h>

#include "hal/clock.h"
#include "lib/setup/registers.h"

#define MARK_SPACING_US (5 * US_PER_S)
#define WINDOW_US (60 * US_PER_S)

double nac_rate_update(struct nac_rate *rate, int64_t time_us, const struct bq_registers *registers)
{
    const struct nac_mark now = {time_us, registers_nac(registers)};
    const uint8_t *value = registers->value;

    /* A valid charge or a reset makes NAC jump, and shows in one of these. */
    if (rate->flags != value[BQ_FLGS1] || rate->cpi != value[BQ_CPI] || rate->lmd != value[BQ_LMD])
        *rate =
            (struct nac_rate){.flags = value[BQ_FLGS1], .cpi = value[BQ_CPI], .lmd = value[BQ_LMD]};
    while (rate->count > 1 && time_us - rate->marks[1].time_us >= WINDOW_US)
        memmove(rate->marks, rate->marks + 1, --rate->count * sizeof(rate->marks[0]));
    if (rate->count == 0 || (rate->count < NAC_RATE_MARKS &&
                             time_us - rate->marks[rate->count - 1].time_us >= MARK_SPACING_US))
        rate->marks[rate->count++] = now;
    if (time_us - rate->marks[0].time_us < MARK_SPACING_US)
        return NAN;
    return (double)(now.nac - rate->marks[0].nac) * US_PER_S /
           (double)(time_us - rate->marks[0].time_us);
}
