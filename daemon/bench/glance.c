#include "daemon/bench/glance.h"

#include "gauge/rules.h"
#include "hal/clock.h"

#define FLAGS_PERIOD_NS (1050 * NS_PER_MS)
#define ROUND_PER_READ_NS (240 * NS_PER_MS)
/* With the time that a request may take, no register outlasts COMPARE_MAX_READING_SPAN_US. */
#define LONGEST_ROUND_NS (4200 * NS_PER_MS)

int64_t glance_round_ns(const struct bq_chip *chip)
{
    int64_t reads = (int64_t)chip->word_count; /* each has its high byte read twice */

    for (size_t i = 0; i < chip->register_count; i++)
        reads += chip->registers[i].readable;
    return time_earlier(reads * ROUND_PER_READ_NS, LONGEST_ROUND_NS);
}

bool glance_next(const struct readout *readout, const struct bq_chip *chip, bool in_pass,
                 int64_t now_ns, struct poll_item *item)
{
    const int64_t *read_ns = readout->read_ns;
    const uint8_t flags = read_ns[BQ_FLGS1] <= read_ns[BQ_FLGS2] ? BQ_FLGS1 : BQ_FLGS2;

    *item = (struct poll_item){0};
    if (now_ns - read_ns[flags] >= FLAGS_PERIOD_NS)
        item->reg = bq_chip_register(chip, flags);
    else if (!in_pass && now_ns - read_ns[BQ_NACH] >= glance_round_ns(chip) / 2)
        item->word = &chip->words[0];
    return item->reg || item->word;
}

/* LMD and CPI change with the flags. CHGS is left out, since it follows a charger's pulses. */
bool glance_calls_for_pass(uint8_t id, uint8_t before, uint8_t after)
{
    return id == BQ_FLGS1 && (before ^ after) & ~FLGS1_CHGS;
}
