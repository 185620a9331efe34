/* Logs that must be read more than once, and are too long to stay in memory. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/logfile/tape.h"
#include "tests/unit/logfile/reading.h"
#include "tests/unit/unit.h"

#define PULSES 600 /* more turns than are kept in memory */
#define ROWS_EACH 50

/* A minute each of discharge, rest, charge and rest, over and over, with no sign. */
static char *unsigned_log(size_t *size)
{
    static const char *const phases[] = {"1.20,4.70", "0.00,4.90", "0.60,5.10", "0.00,4.90"};
    char *text;
    FILE *out = open_memstream(&text, size);

    fputs("Time (s),Current (A),Voltage (V)\n", out);
    for (int row = 0; row <= 2 * PULSES * ROWS_EACH; row++)
        fprintf(out, "%.1f,%s\n", row * 60.0 / ROWS_EACH, phases[row / ROWS_EACH % 4]);
    fclose(out);
    return text;
}

static char *as_utf16(char *text, size_t *size)
{
    char *wide = calloc(2, *size);

    for (size_t i = 0; i < *size; i++)
        wide[2 * i] = text[i];
    *size *= 2;
    free(text);
    return wide;
}

TEST_EACH(a_file_and_a_pipe_give_the_same_in_any_encoding, 4)
{
    size_t size;
    char *text = _i & 1 ? as_utf16(unsigned_log(&size), &size) : unsigned_log(&size);
    const struct read_log *log = (_i & 2 ? read_piped : read_bytes)(text, size, NULL);

    free(text);
    ck_assert_msg(!log->failed, "%s", log->error.text);
    ck_assert_double_eq_tol(log->discharge_mah, PULSES * 1200.0 / 60 / 2, 0.01);
    ck_assert_double_eq_tol(log->charge_mah, PULSES * 600.0 / 60 / 2, 0.01);
}

TEST(a_pipe_that_cannot_be_kept_says_so_and_an_option_spares_the_need)
{
    size_t size;
    char *text = unsigned_log(&size);

    setenv("TMPDIR", "/nonexistent", 1);
    ck_assert_ptr_nonnull(strstr(read_piped(text, size, NULL)->error.text, "set TMPDIR"));
    ck_assert(!read_piped(text, size, "current=charge")->failed);
    unsetenv("TMPDIR");
    free(text);
}

TEST_EACH(noise_in_a_long_rest_is_not_taken_for_a_sign, 2)
{
    const int resting = _i ? 260000 : 3000;
    const struct read_log *log;
    size_t size;
    char *text;
    FILE *out = open_memstream(&text, &size);

    fputs("t/s,I/mA,U/V\n", out);
    for (int row = 0; row <= resting + 3600; row++)
        fprintf(out, "%d,%s\n", row,
                row >= resting ? "3000,4.7"
                : row % 100    ? "0,5"
                : row % 200    ? "1,5"
                               : "-1,5");
    fclose(out);
    log = read_bytes(text, size, NULL);
    free(text);
    if (_i)
        ck_assert_ptr_nonnull(strstr(log->error.text, "never negative beyond noise"));
    else
        ck_assert_double_eq_tol(log->discharge_mah, 3000, 0.1);
}

TEST(a_tape_gives_back_any_part_of_what_it_took)
{
    struct tape tape = {.capacity = 64};
    uint8_t bytes[3000], back[3000];
    struct error error;

    unit_seed(0);
    for (size_t size = 0; size < sizeof(bytes) - 200;) {
        const size_t more = (size_t)unit_between(1, 200);
        const size_t from = (size_t)unit_between(0, (int64_t)size);

        for (size_t i = 0; i < more; i++)
            bytes[size + i] = (uint8_t)unit_random();
        ck_assert_int_eq(tape_add(&tape, bytes + size, more, &error), 0);
        size += more;
        ck_assert_int_eq(tape_read(&tape, from, back, size - from, &error), 0);
        ck_assert_mem_eq(back, bytes + from, size - from);
    }
    tape_clear(&tape);
}
