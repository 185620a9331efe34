/* libFuzzer target: any bytes, read as a log. The last byte chooses the options. */
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/logfile/logfile.h"
#include "lib/text/text.h"

#define ROWS_AT_ONCE 16

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void choose_options(struct logfile_options *options, uint8_t last)
{
    /* Its low and its high bits each pick one. */
    static const char *const choices[][2] = {
        {"time-column", "1"},    {"current-column", "2"}, {"current", "signed"},
        {"current", "unsigned"}, {"current", "charge"},   {"gaps", "skip"},
        {"decimal", "comma"},    {"time-unit", "m:s"},    {"current-unit", "10mA"},
        {"date-column", "3"},    {"counter-column", "4"}, {"interval", "before"},
    };
    const size_t picks[] = {last & 0x0f, last >> 4 & 0x07};
    struct error error;

    /* Ordinary text ends below 80h, and gets none. */
    if (last < 0x80)
        return;
    for (size_t i = 0; i < COUNT_OF(picks); i++)
        if (picks[i] >= COUNT_OF(choices))
            options->registers = true;
        else if ((i == 0 || picks[i]) && logfile_set_option(options, choices[picks[i]][0],
                                                            choices[picks[i]][1], &error) < 0)
            abort();
}

static void read_all(struct logfile *log)
{
    struct logfile_row rows[ROWS_AT_ONCE];
    struct error error;
    int64_t last_us = 0;
    json_t *chosen;

    for (int count; (count = logfile_read(log, rows, ROWS_AT_ONCE, &error)) > 0;)
        for (const struct logfile_row *row = rows; row < rows + count; last_us = row++->time_us)
            if (row->time_us < last_us || !isfinite(row->current_ma) || isinf(row->voltage_v) ||
                isinf(row->temp_c))
                abort();
    if (!(chosen = logfile_describe(log)))
        abort();
    json_decref(chosen);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static int fd = -1;
    struct logfile_options options = {0};
    struct logfile *log;
    struct error error;

    if (fd < 0)
        fd = memfd_create("log", 0);
    if (pwrite(fd, data, size, 0) != (ssize_t)size || ftruncate(fd, (off_t)size) != 0)
        abort();
    choose_options(&options, size ? data[size - 1] : 0);
    log = logfile_open(fd, &options, &error);
    if (log)
        read_all(log);
    logfile_close(log);
    return 0;
}
