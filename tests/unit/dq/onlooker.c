/* The decoder from edges to transactions, and their JSON. */
#include <string.h>

#include "gauge/dq_decoder.h"
#include "lib/dq/view.h"
#include "lib/dq/words.h"
#include "lib/text/text.h"
#include "tests/unit/dq/fake_chip.h"
#include "tests/unit/unit.h"

static const struct host_timing {
    int64_t break_us, recovery_us, cell_us, one_us, zero_us;
} hosts[] = {{3000, 1000, 3000, 0, 1500}, {3000, 1000, 3000, 750, 2250},
             {2930, 980, 3000, 52, 1800}, {3151, 1261, 4730, 3, 1576},
             {0, 0, 3100, 300, 1800},     {3750, 17000, 20000, 555, 1944}};
static const struct fake_timing typical = {4800, 4000, 600, 1800};

static struct dq_decoder decoder;
static struct dq_frame frames[8];
static unsigned count;
static int64_t now_us; /* of the next falling edge */

static void take(void *context, const struct dq_frame *frame)
{
    (void)context;
    ck_assert_int_lt(count, COUNT_OF(frames));
    frames[count++] = *frame;
}

static void set_up(int round)
{
    unit_seed(round);
    count = 0;
    now_us = 20000;
    dq_decoder_init(&decoder, 0, 10, take, NULL);
}

/* A low of no length is a lone rising edge, as a kernel reports it. */
static void pulse(int64_t low_us, int64_t cell_us)
{
    if (low_us)
        dq_decoder_edge(&decoder, now_us, false);
    dq_decoder_edge(&decoder, now_us + low_us, true);
    now_us += cell_us;
}

static void command(const struct host_timing *host, unsigned bits, int bit_count)
{
    if (host->break_us)
        pulse(host->break_us, host->break_us + host->recovery_us);
    for (int bit = 0; bit < bit_count; bit++)
        pulse(bits >> bit & 1 ? host->one_us : host->zero_us, host->cell_us);
}

static void read_bits(const struct host_timing *host, const struct fake_timing *chip,
                      uint8_t address, uint8_t value, int bit_count)
{
    command(host, address, 8);
    now_us += chip->reply_us - host->cell_us;
    for (int bit = 0; bit < bit_count; bit++)
        pulse(value >> bit & 1 ? chip->one_us : chip->zero_us, chip->cell_us);
}

static void rest(void)
{
    now_us += 1000000;
    dq_decoder_wait(&decoder, now_us);
}

static void expect_frame(unsigned index, enum dq_operation operation, int address, int value)
{
    ck_assert_int_gt(count, index);
    ck_assert_int_eq(frames[index].link, DQ_LINK_OK);
    ck_assert_int_eq(frames[index].operation, operation);
    ck_assert_int_eq(frames[index].address, address);
    ck_assert_int_eq(frames[index].value, value);
}

TEST_EACH(follows_any_host_and_any_legal_chip_without_a_pause, COUNT_OF(hosts))
{
    set_up(_i);
    for (int i = 0; i < 500; i++) {
        const struct fake_timing chip = {unit_between(3000, 12000), unit_between(3000, 6000),
                                         unit_between(500, 750), unit_between(1500, 2250)};
        const uint8_t address = (uint8_t)unit_between(0, 127), value = (uint8_t)unit_random();
        const bool write = unit_random() % 2;

        count = 0;
        if (write)
            command(&hosts[_i], (unsigned)value << 8 | 0x80 | address, 16);
        else
            read_bits(&hosts[_i], &chip, address, value, 8);
        ck_assert_int_eq(count, 1);
        expect_frame(0, write ? DQ_WRITE : DQ_READ, address, value);
        ck_assert_int_eq(frames[0].flaw, DQ_FLAW_NONE);
    }
}

TEST_EACH(joined_at_any_bit_it_makes_nothing_up, 15 * COUNT_OF(hosts))
{
    const struct host_timing *host = &hosts[_i / 15];
    struct host_timing unseen_break = *host;

    set_up(_i);
    unseen_break.break_us = 0;
    dq_decoder_lose(&decoder, now_us - 1000);
    command(&unseen_break, (unsigned)unit_random(), _i % 15 + 1);
    now_us += 20000;
    read_bits(host, &typical, LMD, 0x86, 8);
    expect_frame(count - 1, DQ_READ, LMD, 0x86);
    for (unsigned i = 0; i + 1 < count; i++)
        ck_assert_int_ne(frames[i].link, DQ_LINK_OK);
}

TEST(a_glitch_anywhere_gives_the_right_transaction_or_none)
{
    for (int at = 0; at < 16; at++) {
        set_up(at);
        command(&hosts[3], 0, 0);
        for (int bit = 0; bit < 16; bit++) {
            const bool one = 0x6505 >> bit & 1;

            pulse(bit < 8 ? (one ? 3 : 1576) : (one ? 600 : 1800), 3000);
            if (bit == at)
                pulse(20, 0);
            now_us += 1730;
        }
        rest();
        ck_assert_int_eq(frames[0].link, at == 15 ? DQ_LINK_OK : DQ_LINK_BAD_TIMING);
        ck_assert(at < 15 || frames[0].value == 0x65);
    }
}

static json_t *view_of(unsigned index)
{
    return dq_view_frame(bq_chip_at(0), &frames[index]);
}

static void expect_view(unsigned index, const char *operation, const char *link, const char *note)
{
    json_t *view = view_of(index);
    const char *text = json_string_value(json_object_get(view, "note"));

    ck_assert_str_eq(json_string_value(json_object_get(view, "operation")), operation);
    ck_assert_str_eq(json_string_value(json_object_get(view, "link")), link);
    ck_assert(json_is_null(json_object_get(view, "value")));
    ck_assert_str_eq(text ? text : "", note);
    json_decref(view);
}

TEST(each_failure_is_named_and_has_no_value)
{
    set_up(0);
    read_bits(&hosts[3], &typical, LMD, 0x86, 0);
    rest();
    read_bits(&hosts[3], &typical, LMD, 0x86, 5);
    command(&hosts[3], LMD, 3);
    command(&hosts[3], 0, 0);
    rest();
    dq_decoder_edge(&decoder, now_us, false);
    rest();
    ck_assert_int_eq(count, 5);
    expect_view(0, "read", "no_reply", "");
    expect_view(1, "read", "bad_timing", "The reply ended after 5 of 8 bits.");
    expect_view(2, "fragment", "bad_timing", "The command ended after 3 of 8 bits.");
    expect_view(3, "break", "ok", "");
    expect_view(4, "fragment", "stuck_low", "");
    dq_decoder_edge(&decoder, now_us, true);
    now_us += 1000;
    read_bits(&hosts[4], &typical, LMD, 0x86, 8);
    expect_frame(5, DQ_READ, LMD, 0x86);
}

TEST(the_rest_of_a_stalled_reply_is_no_command)
{
    set_up(0);
    read_bits(&hosts[4], &(struct fake_timing){13000, 4000, 600, 1800}, LMD, 0x05, 8);
    rest();
    ck_assert_int_eq(count, 2);
    ck_assert_int_eq(frames[1].operation, DQ_FRAGMENT);
}

TEST(both_sides_timing_is_held_against_the_data_sheet)
{
    struct dq_spans spans = {0};
    char text[400];
    json_t *view;

    set_up(0);
    read_bits(&hosts[2], &(struct fake_timing){4800, 4000, 450, 1800}, LMD, 0x86, 8);
    expect_frame(0, DQ_READ, LMD, 0x86);
    ck_assert_int_eq(frames[0].flaw, DQ_FLAW_OUTSIDE);
    dq_spans_add(&spans, &frames[0]);
    ck_assert_int_eq(dq_spans_describe(&spans, DQ_FROM_CHIP, text, sizeof(text)), 1);
    ck_assert_str_eq(text,
                     "The low of the chip's 1 took 450 us; the data sheet allows 500 to 750 us.");
    ck_assert_int_eq(dq_spans_describe(&spans, DQ_FROM_HOST, text, sizeof(text)), 1);
    ck_assert_str_eq(text,
                     "The low of a break took 2930 us; the data sheet allows 3000 us or more.");
    view = dq_view_spans(&spans);
    ck_assert_int_eq(
        json_integer_value(json_object_get(json_object_get(view, "chip_one"), "outside")), 3);
    ck_assert_int_eq(
        json_integer_value(json_object_get(json_object_get(view, "recovery"), "min_us")), 980);
    json_decref(view);
}
