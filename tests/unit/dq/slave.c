/* The slave against a scripted host. Even rounds are on two lines, odd ones on one. */
#include <stdlib.h>

#include "hal/dq/responder.h"
#include "lib/text/text.h"
#include "tests/unit/dq/fake_wire.h"
#include "tests/unit/unit.h"

#define NO_REPLY (-1)
#define BAD_REPLY (-2)
/* From a read's last bit until this slave's reply is over and the host may send again. */
#define REPLY_TO_NEXT_US (4800 + 7 * 3115 + 3000)

static const struct host_timing {
    int64_t break_us, recovery_us, cell_us, one_us, zero_us;
} hosts[] = {
    {3200, 1100, 3100, 300, 1800},    {3000, 1000, 3000, 1, 1500}, {3000, 1000, 3000, 750, 2250},
    {2930, 980, 3000, 52, 1800},      {0, 0, 3100, 300, 1800},     {2650, 1000, 3400, 1100, 2580},
    {50000, 30000, 25000, 300, 1800}, {3151, 1261, 4730, 3, 1576},
};
static const struct host_timing *const sampling_host = &hosts[7];

static struct fake_wire wire;
static struct dq_responder responder;
static uint8_t registers[128];
static struct fake_low reply[16];
static unsigned reply_count, write_count;

static uint8_t read_register(void *context, uint8_t address)
{
    (void)context;
    return registers[address];
}

static void write_register(void *context, uint8_t address, uint8_t value)
{
    (void)context;
    registers[address] = value;
    write_count++;
}

static void note_low(void *context, struct fake_low low)
{
    (void)context;
    ck_assert_int_lt(reply_count, COUNT_OF(reply));
    reply[reply_count++] = low;
}

static void run_until(int64_t time_us)
{
    while (wire.now_us < time_us)
        dq_responder_step(&responder, time_us);
    ck_assert(!wire.pulling);
}

static void set_up(int round)
{
    unit_seed(round);
    fake_wire_init(&wire, round % 2);
    wire.on_own_low = note_low;
    reply_count = write_count = 0;
    for (size_t i = 0; i < COUNT_OF(registers); i++)
        registers[i] = (uint8_t)unit_random();
    dq_responder_init(&responder, &wire.port,
                      &(struct dq_sim_chip){read_register, write_register, NULL});
    run_until(wire.now_us + 20000);
}

/* Returns the falling edge of the last bit. */
static int64_t script(const struct host_timing *host, int64_t time_us, unsigned bits, int count)
{
    if (host->break_us)
        fake_wire_add_low(&wire, time_us, host->break_us);
    time_us += host->break_us + host->recovery_us;
    for (int bit = 0; bit < count; bit++)
        fake_wire_add_low(&wire, time_us + bit * host->cell_us,
                          bits >> bit & 1 ? host->one_us : host->zero_us);
    return time_us + (count - 1) * host->cell_us;
}

/* Holds the reply strictly to the data sheet's table. */
static int decode_reply(int64_t last_fall_us)
{
    int value = 0;

    if (reply_count != 8)
        return reply_count ? BAD_REPLY : NO_REPLY;
    for (int bit = 0; bit < 8; bit++) {
        const int64_t cell_us = reply[bit].fall_us - (bit ? reply[bit - 1].fall_us : last_fall_us);
        const int64_t low_us = reply[bit].rise_us - reply[bit].fall_us;
        const bool one = low_us >= 500 && low_us <= 750, zero = low_us >= 1500 && low_us <= 2250;

        if (cell_us < 3000 || cell_us > 6000 || (!one && !zero))
            return BAD_REPLY;
        value |= one << bit;
    }
    return value;
}

static int await_reply(int64_t last_fall_us)
{
    reply_count = 0;
    run_until(last_fall_us + 100000);
    return decode_reply(last_fall_us);
}

static int host_read(const struct host_timing *host, uint8_t address)
{
    return await_reply(script(host, wire.now_us + 1, address, 8));
}

static unsigned write_bits(uint8_t address, uint8_t value)
{
    return (unsigned)value << 8 | 0x80 | address;
}

static void host_write(const struct host_timing *host, uint8_t address, uint8_t value)
{
    ck_assert_int_eq(await_reply(script(host, wire.now_us + 1, write_bits(address, value), 16)),
                     NO_REPLY);
}

TEST_EACH(answers_every_known_kind_of_host, 2 * COUNT_OF(hosts))
{
    set_up(_i);
    for (uint8_t address = 0; address < 128; address++) {
        const uint8_t value = (uint8_t)unit_random();

        host_write(&hosts[_i / 2], address, value);
        ck_assert_int_eq(registers[address], value);
        ck_assert_int_eq(host_read(&hosts[_i / 2], address), value);
    }
    ck_assert_int_eq(responder.reads, 128);
    ck_assert_int_eq(responder.writes, 128);
    ck_assert_int_eq(responder.abandoned, 0);
}

TEST_EACH(a_break_drops_any_part_of_a_frame, 2 * 15)
{
    set_up(_i);
    run_until(script(&hosts[0], wire.now_us + 1, write_bits(4, 0x55), _i / 2 + 1) + 3000);
    ck_assert_int_eq(host_read(&hosts[0], 5), registers[5]);
    ck_assert_int_eq(write_count, 0);
}

TEST_EACH(a_break_ends_a_reply_and_the_next_command_is_answered, 2 * 40)
{
    int64_t break_us, last_fall_us;

    set_up(_i);
    break_us = script(&hosts[0], wire.now_us + 1, 4, 8) + 3000 + (int64_t)(_i / 2) * 600;
    last_fall_us = script(&hosts[0], break_us, 5, 8);
    run_until(break_us + 4000);
    ck_assert(reply_count == 0 || reply[reply_count - 1].fall_us < break_us + 50);
    ck_assert_int_eq(await_reply(last_fall_us), registers[5]);
}

/* Reads, and sends a write as soon after the reply as the data sheet allows. */
static void read_then_write_at_once(const struct host_timing *host)
{
    const int64_t next_us = script(host, wire.now_us + 1, 4, 8) + REPLY_TO_NEXT_US;

    reply_count = 0;
    run_until(script(host, next_us, write_bits(6, 0xc3), 16) + 60000);
}

TEST_EACH(takes_a_command_that_follows_at_once, 4)
{
    set_up(_i);
    read_then_write_at_once(&hosts[_i / 2 ? 4 : 0]);
    ck_assert_int_eq(reply_count, 8);
    ck_assert_int_eq(registers[6], 0xc3);
}

TEST_EACH(one_line_that_turns_slowly_never_misreads_a_command, 40)
{
    const bool with_break = _i % 2;

    set_up(1);
    registers[4] = 0xff;
    registers[6] = 0;
    wire.turn_us = 500 + (int64_t)(_i / 2) * 1000;
    read_then_write_at_once(&hosts[with_break ? 0 : 4]);
    ck_assert_int_eq(reply_count, 8);
    ck_assert_int_eq(write_count, registers[6] == 0xc3);
    if (with_break && wire.turn_us < 6000)
        ck_assert_int_eq(write_count, 1);
    ck_assert_int_eq(host_read(&hosts[with_break ? 0 : 4], 5), registers[5]);
}

TEST(one_line_keeps_up_with_a_host_whose_every_break_it_misses)
{
    int64_t start_us;

    set_up(1);
    wire.turn_us = 4500;
    start_us = wire.now_us + 1;
    for (int i = 0; i < 5; i++)
        start_us = script(&hosts[0], start_us, 4, 8) + REPLY_TO_NEXT_US;
    wire.on_own_low = NULL;
    run_until(start_us);
    ck_assert_int_eq(responder.reads, 5);
}

TEST_EACH(a_wire_that_was_low_at_the_start_is_no_bit, 2)
{
    set_up(_i);
    fake_wire_add_low(&wire, wire.now_us + 1, 100000);
    fake_wire_advance(&wire, wire.now_us + 50000);
    dq_responder_init(&responder, &wire.port, &(struct dq_sim_chip){read_register, NULL, NULL});
    run_until(wire.now_us + 100000);
    ck_assert_int_eq(host_read(&hosts[4], 5), registers[5]);
}

TEST_EACH(late_wakes_lose_commands_but_never_change_one, 24)
{
    static const int64_t latest_us[] = {900, 4000, 40000};
    const struct host_timing *host = &hosts[_i / 6 == 3 ? 4 : _i / 6];
    int answered = 0;

    set_up(_i);
    wire.wake = (struct fake_delay){_i % 2 ? 200 : 60, latest_us[_i % 3]};
    for (int i = 0; i < 200; i++) {
        const uint8_t address = (uint8_t)unit_between(0, 127), value = (uint8_t)unit_random();
        const unsigned writes = write_count;
        int answer;

        host_write(host, address, value);
        ck_assert(write_count == writes || registers[address] == value);
        answer = host_read(host, address);
        ck_assert(answer < 0 || answer == registers[address]);
        answered += answer >= 0;
    }
    ck_assert_int_gt(answered, 50);
    ck_assert_int_gt(write_count, 100);
    /* Two lines ride out the shortest of these delays. */
    ck_assert_int_eq(responder.abandoned > 0, _i % 6 != 0);
}

/* As the shipped bq2010 host reads: deaf until its cell ends, then one look 630 us into each low.
 */
static int sample_reply(int64_t last_fall_us, bool *timed_out)
{
    int64_t now_us = last_fall_us + sampling_host->cell_us;
    unsigned next = 0;
    int value = 0;

    *timed_out = false;
    for (int bit = 0; bit < 8; bit++) {
        while (next < reply_count && reply[next].rise_us <= now_us)
            next++;
        if (next == reply_count || reply[next].fall_us > now_us + 31500) {
            *timed_out = true;
            return value | (0xff << bit & 0xff);
        }
        now_us = (reply[next].fall_us > now_us ? reply[next].fall_us : now_us) + 630;
        value |= (reply[next].rise_us <= now_us) << bit;
        now_us = reply[next].rise_us > now_us ? reply[next].rise_us : now_us;
    }
    return value;
}

static int sampled_read(uint8_t address, bool *timed_out)
{
    const int64_t last_fall_us = script(sampling_host, wire.now_us + 1, address, 8);

    reply_count = 0;
    run_until(last_fall_us + 250000);
    return sample_reply(last_fall_us, timed_out);
}

TEST_EACH(a_host_that_samples_reads_every_value, 2)
{
    bool timed_out;

    set_up(_i);
    for (int value = 0; value < 256; value++) {
        registers[4] = (uint8_t)value;
        ck_assert_int_eq(sampled_read(4, &timed_out), value);
    }
    /* A reply that begins before it listens loses its first bit. */
    responder.reply_delay_us = 3400;
    registers[4] = 0x65;
    ck_assert_int_eq(sampled_read(4, &timed_out), 0xb2);
}

TEST_EACH(late_wakes_give_a_sampling_host_the_value_or_nothing, 4)
{
    int right = 0;

    set_up(_i);
    wire.wake = (struct fake_delay){_i % 2 ? 60 : 12, _i < 2 ? 900 : 3500};
    for (uint8_t address = 0; address < 128; address++) {
        bool timed_out;
        const int value = sampled_read(address, &timed_out);

        if (reply_count)
            ck_assert_int_eq(value, registers[address]);
        ck_assert_int_eq(timed_out, reply_count == 0);
        right += !timed_out;
    }
    ck_assert_int_gt(right, 64);
}

static struct dq_frame traced[4];
static unsigned traced_count;

static void take_frame(void *context, const struct dq_frame *frame)
{
    (void)context;
    ck_assert_int_lt(traced_count, COUNT_OF(traced));
    traced[traced_count++] = *frame;
}

TEST_EACH(its_traffic_is_traced_with_such_timing_as_it_can_see, 2)
{
    struct dq_spans spans = {0};

    set_up(_i);
    traced_count = 0;
    responder.take_frame = take_frame;
    host_write(sampling_host, 4, 0x65);
    ck_assert_int_eq(host_read(&hosts[4], 4), 0x65);
    ck_assert_int_eq(traced_count, 2);
    for (unsigned i = 0; i < traced_count; i++) {
        ck_assert_int_eq(traced[i].role, DQ_ROLE_SLAVE);
        ck_assert_int_eq(traced[i].operation, i ? DQ_READ : DQ_WRITE);
        ck_assert_int_eq(traced[i].address, 4);
        ck_assert_int_eq(traced[i].value, 0x65);
        ck_assert_int_eq(traced[i].edge_count, wire.port.one_line ? 0 : i ? 32 : 34);
        dq_spans_add(&spans, &traced[i]);
    }
    if (wire.port.one_line)
        return;
    ck_assert_int_eq(spans.of[DQ_WINDOW_BREAK].max_us, 3151);
    ck_assert_int_eq(spans.of[DQ_WINDOW_HOST_CELL].max_us, 4730);
    ck_assert_int_le(abs(spans.of[DQ_WINDOW_REPLY_DELAY].max_us - 4800), 20);
}
