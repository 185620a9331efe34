/* The host through a serial adapter, on a real pty. */
#include <stdio.h>
#include <string.h>

#include "hal/serial.h"
#include "lib/text/text.h"
#include "tests/unit/dq/fake_adapter.h"
#include "tests/unit/unit.h"

static struct fake_chip *const chip = &adapter.chip;
static struct dq_uart uart;
static struct dq_frame frame_store[64];
static struct ring frames;
static struct dq_result result;

static void set_up(int round)
{
    unit_seed(round);
    ring_init(&frames, frame_store, sizeof(frame_store[0]), COUNT_OF(frame_store));
    fake_adapter_init(&uart, &frames);
    fake_adapter_plug();
    chip->registers[LMD] = 0x86;
}

static void tear_down(void)
{
    dq_uart_close(&uart);
    fake_adapter_free();
}

static bool run(enum dq_operation operation, uint8_t address, uint8_t value)
{
    chip->meant_address = address;
    chip->meant_value = value;
    dq_job_run(&uart.framer, &(struct dq_job){1, {{operation, address, NACL, value, 0}}}, &result);
    return result.steps_done == 1;
}

static void expect_link(enum dq_link link, const char *advice)
{
    ck_assert_int_eq(run(DQ_READ, LMD, 0), link == DQ_LINK_OK);
    ck_assert_int_eq(result.link, link);
    ck_assert_int_eq(result.value, link == DQ_LINK_OK ? 0x86 : 0);
    if (advice)
        ck_assert_ptr_nonnull(strstr(dq_uart_advice(&uart, link), advice));
}

/* As asked; a CP2102, which says 4000; one that runs at 4000 unsaid; one with standard rates. */
static const struct {
    unsigned takes_baud, runs_baud, reported_baud;
} kinds[] = {{0, 0, 3600}, {4000, 0, 4000}, {0, 4000, 3600}, {2400, 0, 4800}};

static void choose_adapter(int kind, bool fast, bool laggard)
{
    adapter.takes_baud = kinds[kind].takes_baud;
    adapter.runs_baud = kinds[kind].runs_baud;
    adapter.rate_error = fast ? 0.02 : -0.02;
    adapter.latency_us = laggard ? 16000 : 0;
}

TEST_EACH(reads_and_writes_at_both_ends_of_the_chips_timing, 4 * COUNT_OF(kinds))
{
    set_up(_i);
    choose_adapter(_i / 4, _i & 1, _i & 2);
    for (int corner = 0; corner < 16; corner++) {
        const uint8_t value = (uint8_t)unit_random();

        chip->timing = (struct fake_timing){corner & 1 ? 12000 : 3000, corner & 2 ? 6000 : 3000,
                                            corner & 4 ? 750 : 500, corner & 8 ? 2250 : 1500};
        ck_assert(run(DQ_WRITE_CHECKED, BATID, value));
        ck_assert_int_eq(chip->registers[BATID], value);
        ck_assert_int_eq(result.value, value);
    }
    ck_assert_int_eq(chip->violations, 0);
    ck_assert_int_eq(uart.framer.stats.frames[DQ_LINK_OK], chip->reads + chip->writes);
    ck_assert_int_eq(uart.framer.stats.frames[DQ_LINK_BAD_TIMING], 0);
    ck_assert_int_eq(uart.framer.stats.baud, kinds[_i / 4].reported_baud);
    tear_down();
}

#define ASTRAY_ROUNDS 8
#define ASTRAY_JOBS 250

TEST_EACH(dropped_and_doubled_characters_never_give_a_wrong_value, ASTRAY_ROUNDS)
{
    int done = 0;

    set_up(_i);
    choose_adapter(_i / 4, _i & 1, _i & 2);
    adapter.astray_one_in = 150;
    for (int i = 0; i < ASTRAY_JOBS; i++) {
        const uint8_t address = (uint8_t)unit_between(4, 7), value = (uint8_t)unit_random();

        chip->timing = (struct fake_timing){unit_between(3000, 6000), unit_between(3000, 6000),
                                            unit_between(500, 750), unit_between(1500, 2250)};
        if (i % 4)
            chip->registers[address] = value;
        if (!run(i % 4 ? DQ_READ : DQ_WRITE_CHECKED, address, value))
            continue;
        done++;
        ck_assert(result.value == value && chip->registers[address] == value);
    }
    printf("serial: %d of %d done and right, with %u characters dropped and %u doubled\n", done,
           ASTRAY_JOBS, adapter.dropped, adapter.doubled);
    ck_assert_int_gt(done, ASTRAY_JOBS * 8 / 10);
    ck_assert(adapter.dropped > 50 && adapter.doubled > 50);
    ck_assert_int_eq(chip->wrong_writes, 0);
    ck_assert_int_eq(chip->violations, 0);
    tear_down();
}

TEST_EACH(nac_is_a_value_that_it_had_across_carries, 2)
{
    set_up(_i);
    chip->nac_step = _i ? 5 : -5;
    chip->registers[NACH] = 0x40;
    for (int i = 0; i < 30; i++) {
        ck_assert(run(DQ_READ_WORD, NACH, 0));
        ck_assert_int_eq(result.value, (uint16_t)(chip->nac_at_nacl - chip->nac_step));
    }
    tear_down();
}

TEST(a_value_that_has_not_changed_takes_one_read_and_no_timing_is_claimed)
{
    struct dq_frame frame;

    set_up(0);
    expect_link(DQ_LINK_OK, NULL);
    ck_assert_int_eq(chip->reads, 2);
    expect_link(DQ_LINK_OK, NULL);
    ck_assert_int_eq(chip->reads, 3);
    for (int i = 0; i < 3; i++)
        ck_assert(ring_pop(&frames, &frame) && frame.value == 0x86 && frame.edge_count == 0);
    tear_down();
}

TEST_EACH(tells_its_faults_apart_and_recovers_from_each, COUNT_OF(kinds))
{
    set_up(_i);
    choose_adapter(_i, false, _i % 2);
    fake_adapter_unplug();
    expect_link(DQ_LINK_NO_DEVICE, "There is no serial adapter at /tmp/");
    fake_adapter_plug();
    adapter.no_diode = true;
    expect_link(DQ_LINK_NO_ECHO, NULL);
    adapter.no_diode = false;
    expect_link(DQ_LINK_OK, NULL);
    adapter.no_diode = true;
    expect_link(DQ_LINK_NO_ECHO, NULL);
    adapter.no_diode = false;
    chip->absent = true;
    expect_link(DQ_LINK_NO_REPLY, "hears itself");
    chip->absent = false;
    chip->cut_every = 1;
    expect_link(DQ_LINK_BAD_TIMING, NULL);
    ck_assert(result.flaw == DQ_FLAW_CUT && result.bits == 5);
    chip->cut_every = 0;
    fake_wire_add_low(&chip->wire, chip->wire.now_us + 100, 5000000);
    expect_link(DQ_LINK_STUCK_LOW, "gone low");
    expect_link(DQ_LINK_STUCK_LOW, "gone low");
    fake_wire_advance(&chip->wire, chip->wire.now_us + 5000000);
    expect_link(DQ_LINK_OK, NULL);
    fake_adapter_unplug();
    expect_link(DQ_LINK_NO_DEVICE, "plug it in");
    fake_adapter_plug();
    expect_link(DQ_LINK_OK, NULL);
    tear_down();
}

TEST(a_port_that_is_taken_or_is_none_is_refused_by_name)
{
    struct error error;

    set_up(0);
    expect_link(DQ_LINK_OK, NULL);
    ck_assert_int_lt(serial_open(adapter.path, &error), 0);
    ck_assert_ptr_nonnull(strstr(error.text, "is in use"));
    *strrchr(adapter.path, '/') = '\0';
    ck_assert_int_lt(serial_open(adapter.path, &error), 0);
    ck_assert_ptr_nonnull(strstr(error.text, "is not a serial port"));
    adapter.path[strlen(adapter.path)] = '/';
    tear_down();
}
