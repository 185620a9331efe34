/* How often a real chip is read, and what is made of another host's reads. */
#include "daemon/bench/glance.h"
#include "daemon/bench/overheard.h"
#include "hal/clock.h"
#include "tests/unit/dq/fake_chip.h"
#include "tests/unit/unit.h"

#define CHIPS 4

TEST_EACH(flags_are_due_each_second_and_nac_between_passes, CHIPS)
{
    const struct bq_chip *chip = bq_chip_at((size_t)_i);
    const int64_t round_ns = glance_round_ns(chip);
    struct readout readout;
    struct poll_item item;

    for (int id = 0; id < BQ_REGISTER_COUNT; id++)
        readout.read_ns[id] = NS_PER_S;
    ck_assert(round_ns >= 2 * NS_PER_S && round_ns < 4500 * NS_PER_MS);
    ck_assert(!glance_next(&readout, chip, false, 1900 * NS_PER_MS, &item));
    for (uint8_t i = 0; i < 2; i++) {
        ck_assert(glance_next(&readout, chip, true, 2100 * NS_PER_MS, &item));
        ck_assert_int_eq(item.reg->id, i ? BQ_FLGS2 : BQ_FLGS1);
        readout.read_ns[item.reg->id] = round_ns;
    }
    ck_assert(!glance_next(&readout, chip, true, round_ns + NS_PER_S, &item));
    ck_assert(glance_next(&readout, chip, false, round_ns + NS_PER_S, &item));
    ck_assert_str_eq(item.word->name, "NAC");
    ck_assert_int_eq(readout_oldest_ns(&readout, chip), NS_PER_S);
    ck_assert_int_eq(readout_since(&readout, 2 * NS_PER_S), 1U << BQ_FLGS1 | 1U << BQ_FLGS2);
}

TEST(a_flag_calls_for_a_pass_unless_it_is_chgs)
{
    ck_assert(glance_calls_for_pass(BQ_FLGS1, 0x1a, 0x80));
    ck_assert(!glance_calls_for_pass(BQ_FLGS1, 0x50, 0xd0));
}

static struct overheard heard;
static struct compare_reading reading;
static int64_t time_us, first_us;

static const struct bq_register *hear(struct dq_frame frame)
{
    time_us += 70000;
    frame.start_ns = time_us * NS_PER_US;
    return overheard_take(&heard, bq_chip_at(0), &frame, time_us);
}

static bool hear_read(uint8_t address, uint8_t value)
{
    ck_assert_ptr_nonnull(hear((struct dq_frame){.address = address, .value = value}));
    return overheard_take_reading(&heard, bq_chip_at(0), time_us, &reading, &first_us);
}

/* All of a bq2011's registers but NAC. */
static void hear_the_rest(void)
{
    static const uint8_t addresses[] = {0x01, 0x02, 0x04, 0x05, 0x06, 0x09, 0x0b};

    heard = (struct overheard){0};
    for (size_t i = 0; i < sizeof(addresses); i++)
        ck_assert(!hear_read(addresses[i], 0x10));
}

TEST(an_overheard_nac_is_judged_only_when_no_carry_can_have_split_it)
{
    hear_the_rest();
    ck_assert(!hear_read(NACH, 0x41) && !hear_read(NACL, 0xff) && !hear_read(NACH, 0x40));
    ck_assert(!hear_read(NACL, 0xfd));
    ck_assert(hear_read(NACH, 0x40));
    ck_assert(reading.registers.value[BQ_NACH] == 0x40 && reading.registers.value[BQ_NACL] == 0xfd);
    ck_assert_int_eq(reading.time_us[BQ_NACH], time_us - 70000);
    ck_assert_int_eq(first_us, time_us - 11 * INT64_C(70000));
}

TEST_EACH(no_reading_spans_a_write_or_a_long_pause, 2)
{
    hear_the_rest();
    if (_i)
        hear((struct dq_frame){.operation = DQ_WRITE, .address = LMD});
    else
        time_us += 5 * US_PER_S;
    ck_assert(!hear_read(NACH, 0x40) && !hear_read(NACL, 0) && !hear_read(NACH, 0x40));
}

TEST(an_overheard_reply_outside_a_window_needs_the_last_to_agree)
{
    struct dq_frame frame = {.address = LMD, .value = 0x86, .flaw = DQ_FLAW_OUTSIDE};

    heard = (struct overheard){0};
    ck_assert_ptr_null(hear(frame));
    ck_assert_ptr_nonnull(hear(frame));
    frame.value = 0x43;
    ck_assert_ptr_null(hear(frame));
}

static enum dq_link link_after(int64_t seconds)
{
    return overheard_link(&heard, (time_us + seconds * US_PER_S) * NS_PER_US).link;
}

TEST(the_link_fails_after_three_failures_and_goes_quiet_after_a_minute)
{
    heard = (struct overheard){0};
    ck_assert_int_eq(link_after(0), DQ_LINK_QUIET);
    hear_read(LMD, 0x86);
    for (int i = 0; i < 5; i++)
        hear((struct dq_frame){.address = 0x7f, .link = DQ_LINK_NO_REPLY});
    for (int i = 0; i < 3; i++) {
        ck_assert_int_eq(link_after(59), DQ_LINK_OK);
        hear((struct dq_frame){.address = LMD, .link = DQ_LINK_NO_REPLY});
    }
    ck_assert_int_eq(link_after(0), DQ_LINK_NO_REPLY);
    ck_assert_int_eq(link_after(61), DQ_LINK_QUIET);
    hear((struct dq_frame){.operation = DQ_FRAGMENT, .link = DQ_LINK_STUCK_LOW});
    ck_assert_int_eq(link_after(3600), DQ_LINK_STUCK_LOW);
}
