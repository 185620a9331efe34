#include "tests/unit/logfile/reading.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/text/text.h"
#include "tests/unit/unit.h"

static int set_options(struct logfile_options *options, const char *text, struct error *error)
{
    char copy[256], *rest = copy;

    text_copy(copy, sizeof(copy), text ? text : "");
    for (char *word; (word = strsep(&rest, " ")) && word[0];) {
        const char *name = strsep(&word, "=");

        if (logfile_set_option(options, name, word, error) < 0)
            return -1;
    }
    return 0;
}

const struct read_log *read_bytes(const char *bytes, size_t size, const char *options)
{
    static struct read_log result;
    const int fd = memfd_create("log", 0);
    struct logfile_options parsed = {0};
    struct logfile *log = NULL;
    struct logfile_row row;
    int status = -1;

    memset(&result, 0, sizeof(result));
    ck_assert_int_eq(pwrite(fd, bytes, size, 0), size);
    if (set_options(&parsed, options, &result.error) == 0)
        log = logfile_open(fd, &parsed, &result.error);
    while (log && (status = logfile_next(log, &row, &result.error)) > 0)
        if (result.count < READ_MAX_ROWS)
            result.rows[result.count++] = row;
    result.failed = status < 0;
    if (log) {
        json_t *chosen = logfile_describe(log);

        ck_assert_ptr_nonnull(chosen);
        json_dumpb(chosen, result.chosen, sizeof(result.chosen) - 1, 0);
        result.warning_count = (int)json_array_size(json_object_get(chosen, "warnings"));
        json_decref(chosen);
    }
    logfile_close(log);
    close(fd);
    return &result;
}

const struct read_log *read_text(const char *text, const char *options)
{
    return read_bytes(text, strlen(text), options);
}

const char *rows_as_text(const struct read_log *log)
{
    static char text[1024];
    FILE *out = fmemopen(text, sizeof(text), "w");

    ck_assert_msg(!log->failed, "%s", log->error.text);
    for (int i = 0; i < log->count; i++) {
        const struct logfile_row *row = &log->rows[i];

        fprintf(out, "%s%.10g", i ? " " : "", (double)row->time_us / 1e6);
        if (row->gap) {
            fputs(":gap", out);
            continue;
        }
        fprintf(out, ":%g", row->current_ma + 0.0);
        if (!isnan(row->voltage_v))
            fprintf(out, ":%g", row->voltage_v);
        if (!isnan(row->temp_c))
            fprintf(out, ":%g", row->temp_c);
    }
    fclose(out);
    return text;
}
