#include <stdlib.h>
#include <string.h>

#include "hal/clock.h"
#include "hal/dq/trace.h"
#include "lib/dq/words.h"
#include "tests/unit/unit.h"

/* A break, the host's 1 and 0, then the chip's 1, a 0 that is too long, and a low with no end. */
static const struct dq_frame frame = {
    .edge_count = 11,
    .host_edge_count = 6,
    .edge_us = {0, 3100, 4300, 4500, 7350, 9000, 11000, 11600, 15000, 17400, 19000}};

TEST(pulses_carry_their_windows_and_margins)
{
    static const struct {
        const char *sender, *kind, *window, *cell_window;
        int32_t start_us, low_us, cell_us, margin_us, cell_margin_us;
    } expected[] = {
        {"host", "break", "break", "recovery", 0, 3100, 4300, 100, 200},
        {"host", "1", "host_one", "host_cell", 4300, 200, 3050, 550, 50},
        {"host", "0", "host_zero", "reply_delay", 7350, 1650, 3650, 150, 8350},
        {"chip", "1", "chip_one", "chip_cell", 11000, 600, 4000, 100, 1000},
        {"chip", "0", "chip_zero", "chip_cell", 15000, 2400, 4000, -150, 1000},
    };
    struct dq_pulses pulses;

    dq_frame_pulses(&frame, &pulses);
    ck_assert_int_eq(pulses.count, 5);
    ck_assert_int_eq(pulses.margin_us, -150);
    for (unsigned i = 0; i < pulses.count; i++) {
        const struct dq_pulse *pulse = &pulses.pulse[i];

        ck_assert_str_eq(dq_sender_name(pulse->sender), expected[i].sender);
        ck_assert_str_eq(dq_pulse_kind_name(pulse->kind), expected[i].kind);
        ck_assert_str_eq(pulse->window->name, expected[i].window);
        ck_assert_str_eq(pulse->cell_window->name, expected[i].cell_window);
        ck_assert_int_eq(pulse->start_us, expected[i].start_us);
        ck_assert_int_eq(pulse->low_us, expected[i].low_us);
        ck_assert_int_eq(pulse->cell_us, expected[i].cell_us);
        ck_assert_int_eq(pulse->margin_us, expected[i].margin_us);
        ck_assert_int_eq(pulse->cell_margin_us, expected[i].cell_margin_us);
    }
}

TEST(a_stuck_wire_has_no_pulses)
{
    struct dq_pulses pulses;

    dq_frame_pulses(&(struct dq_frame){.edge_count = 1}, &pulses);
    ck_assert_int_eq(pulses.count, 0);
    ck_assert_int_eq(pulses.margin_us, 0);
}

static char *vcd_of(const struct dq_frame *frames, size_t count, bool simulated)
{
    char *text;
    size_t size;
    FILE *file = open_memstream(&text, &size);

    ck_assert_int_eq(dq_trace_write_vcd(file, frames, count, simulated), 0);
    fclose(file);
    return text;
}

TEST(vcd_keeps_short_pauses_and_cuts_long_ones)
{
    const struct dq_frame frames[] = {
        {.start_ns = NS_PER_S, .edge_count = 4, .host_edge_count = 2, .edge_us = {0, 0, 50, 650}},
        {.start_ns = 1010 * NS_PER_MS, .edge_count = 1},
        {.start_ns = 3600 * NS_PER_S, .edge_count = 2, .host_edge_count = 2, .edge_us = {0, 3000}},
    };
    char *text = vcd_of(frames, 3, false);

    ck_assert_ptr_nonnull(strstr(text, "$var wire 1 d dq $end"));
    ck_assert_str_eq(strstr(text, "#0\n"), "#0\n1d\n0r\n"
                                           "#1000\n0d\n#1001\n1d\n#1050\n0d\n1r\n#1650\n1d\n0r\n"
                                           "#11000\n0d\n"
                                           "#60000\n1d\n#61000\n0d\n#64000\n1d\n#65000\n");
    free(text);
}

TEST(a_simulated_vcd_says_so_in_its_signals_name)
{
    char *text = vcd_of(NULL, 0, true);

    ck_assert_ptr_nonnull(strstr(text, "$var wire 1 d dq_simulated $end"));
    free(text);
}
