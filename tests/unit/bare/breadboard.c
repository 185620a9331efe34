#include "tests/unit/bare/breadboard.h"

#include <math.h>
#include <stdlib.h>

#include "lib/setup/setup.h"

#define SETTLED_UV 50
#define SAMPLE_S 0.0625
#define READ_S 0.06
#define LMD 0x05
#define NACH 0x03
#define OCTL 0x0A
#define RST 0x39

static double uniform(double low, double high)
{
    return low + (high - low) * (double)unit_between(0, 1000000) / 1e6;
}

static void pass(struct breadboard *board, double seconds)
{
    const double piece_s = board->after_time ? 0.02 : seconds;

    for (int pieces = (int)ceil(seconds / piece_s), i = 0; i < pieces; i++) {
        sim_chip_advance(&board->chip, &board->pins, (uint64_t)llround(seconds / pieces * 1e6));
        board->time_s += seconds / pieces;
        if (board->after_time)
            board->after_time(board);
    }
    if (board->gap_s < board->most_gap_s && seconds > 1 &&
        board->time_s > (board->gap_s + 1) * board->gap_every_s) {
        board->gap_s++;
        seconds--;
    }
    board->sr_uvs += board->pins.sr_uv * seconds;
}

/* A first try is out by up to 1 % of the step, except at 0, which the DAC's servo remembers. */
static int set(void *context, double sr_uv, double sb_uv)
{
    struct breadboard *board = context;
    const double step_uv = sr_uv - board->pins.sr_uv;
    const int32_t settled_uv =
        (int32_t)(sr_uv + uniform(-1, 1) * (SETTLED_UV + fabs(sr_uv) / 1000));

    ck_assert(sr_uv >= -230000 && sr_uv <= 330000 && sb_uv >= 0 && sb_uv <= 2400000);
    if (board->ops_left == 0)
        return -1;
    board->ops_left--;
    pass(board, uniform(0.001, SAMPLE_S));
    board->pins.sr_uv =
        settled_uv + (fabs(sr_uv) < 1000 ? 0 : (int32_t)(step_uv * uniform(-0.01, 0.01)));
    board->pins.sb_uv = (int32_t)(sb_uv + uniform(-1, 1) * (1000 + sb_uv / 1000));
    pass(board, 2 * SAMPLE_S);
    board->pins.sr_uv = settled_uv;
    pass(board, uniform(0.02, 0.22));
    return 0;
}

static int pass_time(void *context, double seconds)
{
    pass(context, seconds);
    return 0;
}

/* The bench's own poll may have the wire, for up to three reads. */
static void await_wire(struct breadboard *board)
{
    pass(board, uniform(0.001, unit_between(0, 3) ? READ_S : 3 * READ_S));
}

static int take(struct breadboard *board, uint8_t address)
{
    int value;

    pass(board, READ_S / 2);
    value = sim_chip_read(&board->chip, address);
    pass(board, READ_S / 2);
    return board->on_read ? board->on_read(board, address, value) : value;
}

static int read_byte(void *context, uint8_t address, bool may_be_silent, int *value)
{
    await_wire(context);
    *value = take(context, address);
    return *value == PROBE_SILENT && !may_be_silent ? -1 : 0;
}

static int read_word(void *context, const struct bq_word *word, int *value)
{
    struct breadboard *board = context;
    const uint8_t high = bq_chip_register(board->probe.chip, word->high)->address;
    const uint8_t low = bq_chip_register(board->probe.chip, word->low)->address;

    await_wire(board);
    pass(board, READ_S);
    *value = sim_chip_read(&board->chip, high) << 8;
    *value |= board->on_read ? board->on_read(board, low, sim_chip_read(&board->chip, low))
                             : sim_chip_read(&board->chip, low);
    pass(board, 2 * READ_S);
    return 0;
}

static int write_byte(void *context, uint8_t address, uint8_t value)
{
    struct breadboard *board = context;
    const struct bq_chip *chip = board->probe.chip;

    ck_assert(bq_chip_register_at(chip, address)->writable);
    ck_assert(address != RST || value == 0x80);
    if (chip->discharge_sign < 0)
        ck_assert(address != NACH || value <= sim_chip_read(&board->chip, LMD));
    else
        ck_assert(address != OCTL);
    board->writes++;
    await_wire(board);
    pass(board, READ_S);
    sim_chip_write(&board->chip, address, value);
    pass(board, READ_S);
    return 0;
}

static int reset(void *context)
{
    const struct bq_chip *chip = ((struct breadboard *)context)->probe.chip;

    for (size_t i = 0; i < chip->reset_write_count; i++)
        write_byte(context, chip->reset_writes[i].address, chip->reset_writes[i].value);
    return 0;
}

static struct probe_look look(void *context)
{
    const struct breadboard *board = context;

    return (struct probe_look){board->time_s, board->pins.sr_uv + uniform(-2, 2),
                               board->pins.sb_uv + uniform(-100, 100), board->sr_uvs, board->gap_s};
}

static void tell(void *context, const char *doing)
{
    (void)context;
    (void)doing;
}

int breadboard_seeds(int quick)
{
    const char *sweep = getenv("BQBENCH_SWEEP");

    return sweep ? (int)strtol(sweep, NULL, 10) : quick;
}

void breadboard_init(struct breadboard *board, int chip, const char *straps,
                     const struct sim_chip_errors *errors)
{
    static const struct probe_ops ops = {set,        pass_time, read_byte, read_word,
                                         write_byte, reset,     look,      tell};
    struct probe *probe = &board->probe;
    struct bq_gauge gauge;
    struct error error;

    *board = (struct breadboard){.probe = {&ops, board, bq_chip_at((size_t)chip),
                                           .least_sr_uv = -230000, .most_sr_uv = 330000},
                                 .pins = {0, 1750000, 25000},
                                 .ops_left = -1};
    if (straps)
        ck_assert_int_eq(setup_parse_straps(probe->chip, straps, &probe->straps, &error), 0);
    do {
        for (size_t pin = 0; !straps && pin < probe->chip->pin_count; pin++)
            probe->straps.level[pin] = (uint8_t)unit_between(BQ_LEVEL_Z, BQ_LEVEL_LED);
    } while (!bq_gauge_init(&gauge, probe->chip, &probe->straps));
    bq_gauge_write(&gauge, LMD, 0x61);
    bq_gauge_write(&gauge, NACH, 0x33);
    bq_gauge_write(&gauge, 0x04, 0xC7);
    sim_chip_init(&board->chip, &gauge);
    sim_chip_set_errors(&board->chip, errors);
    pass(board, uniform(5, 10));
}
