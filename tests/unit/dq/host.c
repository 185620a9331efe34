/* The host against a fake chip. Where a test runs twice, it is on two lines and then on one. */
#include "hal/dq/master.h"
#include "lib/text/text.h"
#include "tests/unit/dq/fake_chip.h"
#include "tests/unit/unit.h"

static struct fake_chip chip;
static struct dq_master master;
static struct dq_frame frame_store[64];
static struct ring frames;
static struct dq_result result;

static void set_up(int round)
{
    unit_seed(round);
    fake_chip_init(&chip, round % 2);
    for (size_t i = 0; i < COUNT_OF(chip.registers); i++)
        chip.registers[i] = (uint8_t)unit_random();
    ring_init(&frames, frame_store, sizeof(frame_store[0]), COUNT_OF(frame_store));
    dq_master_init(&master, &chip.wire.port, &frames);
}

static bool run(struct dq_step step)
{
    dq_job_run(&master.framer, &(struct dq_job){1, {step}}, &result);
    ck_assert(!chip.wire.pulling);
    return result.steps_done == 1;
}

static bool run_read(uint8_t address)
{
    return run((struct dq_step){.operation = DQ_READ, .address = address});
}

static bool run_write(enum dq_operation operation, uint8_t address, uint8_t value)
{
    chip.meant_address = address;
    chip.meant_value = value;
    return run((struct dq_step){.operation = operation, .address = address, .value = value});
}

static void expect_recovery(void)
{
    ck_assert(run_read(LMD));
    ck_assert_int_eq(result.value, chip.registers[LMD]);
    ck_assert_int_eq(chip.violations, 0);
}

/* Each bit of the round picks one end of one of the sheet's windows. */
static struct fake_timing corner(int bits)
{
    return (struct fake_timing){bits & 1 ? 12000 : 1700, bits & 2 ? 6000 : 3000,
                                bits & 4 ? 750 : 500, bits & 8 ? 2250 : 1500};
}

TEST_EACH(reads_and_writes_at_every_corner_of_the_timing, 32)
{
    set_up(_i);
    chip.timing = corner(_i / 2);
    for (int value = 0; value < 256; value += 5) {
        ck_assert(run_write(DQ_WRITE_CHECKED, BATID, (uint8_t)value));
        ck_assert_int_eq(chip.registers[BATID], value);
        ck_assert_int_eq(result.value, value);
    }
    ck_assert_int_eq(chip.violations, 0);
    ck_assert_int_eq(master.framer.stats.frames[DQ_LINK_OK], chip.reads + chip.writes);
    ck_assert_int_eq(chip.writes, 52);
    ck_assert_int_eq(chip.reads, 52);
}

static const struct {
    struct fake_timing timing;
    enum dq_window_id missed;
} stray[] = {
    {{3500, 4000, 340, 1800}, DQ_WINDOW_CHIP_ONE},  {{3500, 4000, 920, 1800}, DQ_WINDOW_CHIP_ONE},
    {{3500, 4000, 600, 1340}, DQ_WINDOW_CHIP_ZERO}, {{3500, 4000, 600, 2420}, DQ_WINDOW_CHIP_ZERO},
    {{3500, 2840, 600, 1800}, DQ_WINDOW_CHIP_CELL}, {{3500, 6160, 600, 1800}, DQ_WINDOW_CHIP_CELL}};

TEST_EACH(a_plain_reply_outside_a_window_counts_once_a_second_agrees, 2 * COUNT_OF(stray))
{
    struct dq_spans spans = {0};
    struct dq_frame frame;

    set_up(_i);
    chip.timing = stray[_i / 2].timing;
    chip.registers[BATID] = 0x7e;
    ck_assert(run_read(BATID));
    ck_assert_int_eq(result.value, 0x7e);
    ck_assert_int_eq(chip.reads, 2);
    ck_assert_int_eq(chip.violations, 0);
    while (ring_pop(&frames, &frame))
        dq_spans_add(&spans, &frame);
    for (enum dq_window_id id = 0; id < DQ_WINDOW_COUNT; id++)
        ck_assert_int_eq(spans.of[id].outside > 0, id == stray[_i / 2].missed);
}

TEST_EACH(a_1_of_450_us_is_read_for_every_value, 2)
{
    set_up(_i);
    chip.timing.one_us = 450;
    for (int value = 0; value < 256; value++) {
        chip.registers[BATID] = (uint8_t)value;
        ck_assert(run_read(BATID));
        ck_assert_int_eq(result.value, value);
    }
}

TEST(plain_replies_that_never_agree_give_no_value)
{
    set_up(0);
    chip.timing.zero_us = 2400;
    chip.timing.one_us = 400;
    chip.nac_step = 1;
    ck_assert(!run_read(NACL));
    ck_assert_int_eq(result.link, DQ_LINK_BAD_TIMING);
    ck_assert_int_eq(result.flaw, DQ_FLAW_UNSETTLED);
}

static const struct fake_timing out_of_tolerance[] = {
    {3500, 4000, 40, 1800},  {3500, 4000, 1125, 1800}, {3500, 4000, 600, 1125},
    {3500, 4000, 600, 2780}, {3500, 9200, 600, 1800},  {12200, 4000, 600, 1800}};

TEST_EACH(gives_no_value_from_a_reply_that_is_not_plain, 2 * COUNT_OF(out_of_tolerance))
{
    set_up(_i);
    chip.timing = out_of_tolerance[_i / 2];
    chip.registers[BATID] = 0x7e;
    ck_assert(!run_read(BATID));
    ck_assert_int_eq(result.link, DQ_LINK_BAD_TIMING);
    ck_assert_int_eq(result.value, 0);
    ck_assert_int_eq(master.framer.stats.abandoned, 0);
    chip.timing = corner(0);
    expect_recovery();
}

TEST_EACH(a_read_is_within_2_percent_of_the_shortest, 2)
{
    const int64_t shortest_us = 3000 + 1000 + 7 * 3000 + 3500 + 7 * 4000 + 600;
    int64_t start_us;

    set_up(_i);
    chip.registers[LMD] = 0x86;
    dq_master_settle(&master);
    start_us = chip.wire.now_us;
    ck_assert(run_read(LMD));
    ck_assert_int_ge(chip.wire.now_us - start_us, shortest_us);
    ck_assert_int_le(chip.wire.now_us - start_us, shortest_us * 102 / 100);
}

TEST_EACH(an_absent_chip_is_no_reply_to_every_operation, 2)
{
    set_up(_i);
    chip.absent = true;
    for (enum dq_operation operation = DQ_READ; operation < DQ_BREAK; operation++) {
        ck_assert(!run_write(operation, OCTL, 0xff));
        ck_assert_int_eq(result.link, DQ_LINK_NO_REPLY);
    }
    chip.absent = false;
    expect_recovery();
}

TEST_EACH(a_blind_write_fails_if_the_chip_leaves_before_it, 2)
{
    set_up(_i);
    ck_assert(run_write(DQ_WRITE, OCTL, 0x81));
    ck_assert_int_eq(chip.registers[OCTL], 0x81);
    chip.unplug_after_reads = chip.reads + 1;
    ck_assert(!run_write(DQ_WRITE, OCTL, 0xff));
    ck_assert_int_eq(result.link, DQ_LINK_NO_REPLY);
}

TEST_EACH(a_wire_that_sticks_at_any_moment_is_stuck_low, 2 * 57)
{
    set_up(_i);
    dq_master_settle(&master);
    fake_wire_add_low(&chip.wire, chip.wire.now_us + 1 + (int64_t)(_i / 2) * 1000, 1000000);
    ck_assert(!run_read(BATID));
    ck_assert_int_eq(result.link, DQ_LINK_STUCK_LOW);
    fake_wire_advance(&chip.wire, chip.wire.now_us + 1000000);
    expect_recovery();
}

TEST(an_unconnected_sense_line_stops_a_write_at_its_break)
{
    set_up(0);
    chip.wire.deaf = true;
    ck_assert(!run_write(DQ_WRITE_CHECKED, BATID, 1));
    ck_assert_int_eq(result.link, DQ_LINK_NO_REPLY);
    ck_assert_int_eq(chip.writes, 0);
}

TEST_EACH(cut_replies_are_retried_and_then_reported, 2)
{
    set_up(_i);
    chip.cut_every = 2;
    for (int i = 0; i < 10; i++)
        expect_recovery();
    ck_assert_int_eq(master.framer.stats.frames[DQ_LINK_BAD_TIMING], 9);
    chip.cut_every = 1;
    ck_assert(!run_read(LMD));
    ck_assert_int_eq(result.flaw, DQ_FLAW_CUT);
    ck_assert_int_eq(result.bits, 5);
    ck_assert_int_eq(result.link, DQ_LINK_BAD_TIMING);
}

TEST(a_write_that_does_not_hold_is_reported_unless_within_its_slack)
{
    struct dq_step step = {.operation = DQ_WRITE_CHECKED, .address = NACH, .value = 0x40};

    set_up(0);
    chip.write_gap = -1;
    ck_assert(!run(step));
    ck_assert(result.not_kept);
    ck_assert_int_eq(result.link, DQ_LINK_OK);
    ck_assert_int_eq(result.value, 0x3f);
    ck_assert_int_gt(chip.writes, 1);
    step.slack = 1;
    ck_assert(run(step));
    ck_assert(!result.not_kept);
}

TEST(a_job_ends_at_its_first_failed_step)
{
    const struct dq_job job = {3,
                               {{.operation = DQ_WRITE_CHECKED, .address = LMD},
                                {.operation = DQ_READ, .address = LMD},
                                {.operation = DQ_WRITE, .address = RST, .value = 0x80}}};

    set_up(0);
    chip.unplug_after_reads = 1;
    dq_job_run(&master.framer, &job, &result);
    ck_assert_int_eq(result.steps_done, 1);
    ck_assert_int_eq(chip.writes, 1);
}

static const struct dq_step read_nac = {DQ_READ_WORD, NACH, NACL, 0, 0};

TEST_EACH(nac_is_one_moments_value_across_carries, 8)
{
    static const int steps[] = {1, -1, 29, -29, 64, -64, 100, -100};

    set_up(_i * 2);
    chip.nac_step = steps[_i];
    for (int i = 0; i < 300; i++) {
        ck_assert(run(read_nac));
        ck_assert_int_eq(result.value, chip.nac_at_nacl);
    }
    ck_assert_int_gt(chip.reads, 900);
}

TEST_EACH(a_running_counter_is_read_from_a_chip_outside_a_window, 4)
{
    static const int steps[] = {1, -1, 7, -7};

    set_up(_i);
    chip.timing = (struct fake_timing){3500, 6400, 600, 1800};
    chip.nac_step = steps[_i];
    for (int i = 0; i < 100; i++) {
        ck_assert(run(read_nac));
        /* The middle one of three reads of NACL. */
        ck_assert_int_eq(result.value, (uint16_t)(chip.nac_at_nacl - chip.nac_step));
    }
}

TEST_EACH(lines_that_fail_are_not_a_silent_chip, 2)
{
    set_up(_i);
    chip.wire.gone = true;
    ck_assert(!run_read(LMD));
    ck_assert_int_eq(result.link, DQ_LINK_NO_DEVICE);
}

TEST(a_counter_that_never_settles_gives_no_value)
{
    set_up(0);
    chip.nac_step = 300;
    ck_assert(!run(read_nac));
    ck_assert_int_eq(result.link, DQ_LINK_BAD_TIMING);
}

/* Returns how many of them succeeded. */
static int run_random_jobs(int count, void (*before)(void))
{
    int done = 0;

    for (int i = 0; i < count; i++) {
        const uint8_t address = (uint8_t)unit_between(1, 127), value = (uint8_t)unit_random();
        const bool write = i % 2;

        chip.timing = (struct fake_timing){unit_between(3000, 6000), unit_between(3000, 6000),
                                           unit_between(500, 750), unit_between(1500, 2250)};
        if (before)
            before();
        if (!(write ? run_write(DQ_WRITE_CHECKED, address, value) : run_read(address)))
            continue;
        done++;
        ck_assert_int_eq(result.value, chip.registers[address]);
        ck_assert(!write || result.value == value);
    }
    return done;
}

TEST_EACH(late_wakes_never_break_the_table_or_a_value, 12)
{
    static const int64_t latest_us[] = {900, 4000, 40000};

    set_up(_i);
    chip.wire.wake = (struct fake_delay){_i % 2 ? 500 : 40, latest_us[_i % 3]};
    ck_assert_int_gt(run_random_jobs(200, NULL), 190);
    ck_assert_int_gt(master.framer.stats.abandoned, 0);
    ck_assert_int_eq(chip.violations, 0);
    ck_assert_int_eq(chip.wrong_writes, 0);
}

/* Preempted between the clock and the edge, no host can keep to the table; it can only notice. */
TEST_EACH(stalls_at_any_instruction_never_give_a_wrong_value, 12)
{
    set_up(_i);
    chip.wire.stall = (struct fake_delay){_i % 2 ? 1000 : 60, 3000};
    ck_assert_int_gt(run_random_jobs(200, NULL), 180);
    ck_assert_int_gt(master.framer.stats.abandoned, 0);
}

static void add_noise(void)
{
    /* One line is sampled, so a glitch between two samples is beyond it. */
    const int64_t glitch_us = unit_between(chip.wire.port.one_line ? 320 : 1, 340);
    const int64_t low_us = unit_random() % 2 ? glitch_us : unit_between(3000, 30000);

    chip.cut_every = unit_random() % 4 ? 0 : 2;
    fake_wire_add_low(&chip.wire, chip.wire.now_us + unit_between(1, 60000), low_us);
}

TEST_EACH(glitches_and_shorts_never_give_a_wrong_value, 12)
{
    set_up(_i);
    ck_assert_int_gt(run_random_jobs(200, add_noise), 150);
    ck_assert_int_gt(master.framer.stats.frames[DQ_LINK_BAD_TIMING], 20);
}

TEST_EACH(a_machine_that_is_always_late_gives_up, 2)
{
    set_up(_i);
    chip.wire.wake = (struct fake_delay){1, 20000};
    ck_assert(!run_write(DQ_WRITE_CHECKED, BATID, 0x55));
    ck_assert_int_eq(result.link, DQ_LINK_BAD_TIMING);
    ck_assert_int_eq(chip.writes, 0);
    ck_assert_int_eq(chip.violations, 0);
}
