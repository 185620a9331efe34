/* libFuzzer target: any bytes, read as a log. The last byte chooses the options. */
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/logfile/logfile.h"
#include "lib/text/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void choose_options(struct logfile_options *options, uint8_t last)
{
    static const char *const choices[][2] = {
        {"time-column", "1"}, {"current-column", "2"}, {"current", "signed"}, {"gaps", "skip"},
        {"decimal", "comma"}, {"time-unit", "m:s"},    {"date-column", "3"},
    };
    struct error error;

    /* Ordinary text ends below 80h, and gets none. */
    for (size_t i = 0; last >= 0x80 && i < COUNT_OF(choices); i++)
        if (last >> i & 1 && logfile_set_option(options, choices[i][0], choices[i][1], &error) < 0)
            abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const int fd = memfd_create("log", 0);
    struct logfile_options options = {0};
    struct logfile_row row;
    struct logfile *log;
    struct error error;

    if (pwrite(fd, data, size, 0) != (ssize_t)size)
        abort();
    choose_options(&options, size ? data[size - 1] : 0);
    log = logfile_open(fd, &options, &error);
    for (int64_t last_us = 0; log && logfile_next(log, &row, &error) > 0; last_us = row.time_us)
        if (row.time_us < last_us || !isfinite(row.current_ma) || isinf(row.voltage_v) ||
            isinf(row.temp_c))
            abort();
    if (log) {
        json_t *chosen = logfile_describe(log);

        if (!chosen)
            abort();
        json_decref(chosen);
    }
    logfile_close(log);
    close(fd);
    return 0;
}
