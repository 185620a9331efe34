#include "tests/unit/gauge/probe.h"

#include <math.h>

#define FAST_UV 10000

const struct sheet sheets[CHIPS] = {
    {"bq2011", "SEG5=L", 1, 5280, 34304, 900000, 50000, 0.95, 1},
    {"bq2011j", "PROG4=L", 1, 10560, 32256, 900000, 22857, 0.95, 1},
    {"bq2010", "PROG6=H", -1, 1280, 33792, 1050000, 250001, 0.95, 0.5},
    {"bq2050", "PROG6=H", -1, 1280, 33792, 1518750, 52800, 1, 0.5},
};

struct bq_gauge gauge;
struct bq_inputs inputs;
unsigned events;
static const struct sheet *sheet;

void power_on(enum chip chip, const char *straps)
{
    struct error error;
    const struct bq_chip *found = setup_find_chip(sheets[chip].name, &error);
    struct bq_straps parsed;

    ck_assert_ptr_nonnull(found);
    ck_assert_msg(setup_parse_straps(found, straps, &parsed, &error) == 0, "%s", error.text);
    ck_assert(bq_gauge_init(&gauge, found, &parsed));
    sheet = &sheets[chip];
    inputs = (struct bq_inputs){.sb_uv = sheet->edv_uv + 300000, .temp_mc = 25000};
}

void power_on_full(enum chip chip)
{
    power_on(chip, sheets[chip].full_straps);
}

void hold(double seconds)
{
    events = bq_gauge_advance(&gauge, &inputs, (uint64_t)llround(seconds * 1e6));
}

void discharge(int uv, double seconds)
{
    inputs.sr_uv = sheet->discharge_sign * uv;
    hold(seconds);
}

void charge(int uv, double seconds)
{
    discharge(-uv, seconds);
}

void rest(double seconds)
{
    discharge(0, seconds);
}

static double seconds_for(double counts)
{
    return counts * 3.6e6 / FAST_UV / gauge.config.counts_per_mvh;
}

void charge_counts(double counts)
{
    charge(FAST_UV, seconds_for(counts) / sheet->fast_factor + 1e-5);
}

void discharge_counts(double counts)
{
    discharge(FAST_UV, seconds_for(counts) + 1e-5);
}

void touch_empty(void)
{
    const int32_t before_uv = inputs.sb_uv;

    inputs.sb_uv = sheet->edv_uv - 1;
    rest(0.001);
    inputs.sb_uv = before_uv;
}

void software_reset(void)
{
    poke(LMD, 0);
    poke(RST, 0x80);
}

int peek(int address)
{
    return bq_gauge_read(&gauge, (uint8_t)address);
}

int peek_word(int high_address)
{
    return peek(high_address) << 8 | peek(high_address + 1);
}

void poke(int address, int value)
{
    events = bq_gauge_write(&gauge, (uint8_t)address, (uint8_t)value);
}

int nac(void)
{
    return peek(NACH) << 8 | peek(NACL);
}

bool flag(int bit)
{
    return peek(FLGS1) & bit;
}

void random_gauge(struct bq_gauge *random)
{
    const struct bq_chip *chip = bq_chip_at((size_t)unit_between(0, CHIPS - 1));
    struct bq_straps straps = {0};

    do {
        for (size_t pin = 0; pin < chip->pin_count; pin++)
            straps.level[pin] = (uint8_t)unit_between(BQ_LEVEL_Z, BQ_LEVEL_LED);
    } while (!bq_gauge_init(random, chip, &straps));
}

struct bq_inputs random_inputs(const struct bq_gauge *random)
{
    const int64_t size_uv = (int64_t)100 << unit_between(0, 12);
    const int32_t empty_uv = random->chip->lithium ? 1500000 : 950000;

    return (struct bq_inputs){
        .sr_uv = (int32_t)unit_between(-size_uv, size_uv),
        .sb_uv = (int32_t)(unit_between(0, 19) ? empty_uv + unit_between(-100000, 500000)
                                               : unit_between(0, 2500000)),
        .temp_mc = (int32_t)unit_between(-45000, 90000),
    };
}

void random_choices(struct bq_gauge *random)
{
    struct bq_choices choices = {0};

    for (int id = 0; id < BQ_POINT_COUNT; id++)
        if (bq_chip_choice_count(random->chip, id))
            choices.of[id] = (uint8_t)(unit_random() % bq_chip_choice_count(random->chip, id));
    ck_assert(bq_gauge_choose(random, &choices));
}
