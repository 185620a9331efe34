#include "tests/unit/logfile/reading.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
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

static const struct read_log *read_fd(int fd, const char *options)
{
    static struct read_log result;
    struct logfile_options parsed = {0};
    struct logfile *log = NULL;
    struct logfile_row row, last = {0};
    int status = -1;

    memset(&result, 0, sizeof(result));
    if (set_options(&parsed, options, &result.error) == 0)
        log = logfile_open(fd, &parsed, &result.error);
    while (log && (status = logfile_next(log, &row, &result.error)) > 0) {
        *(last.current_ma > 0 ? &result.charge_mah : &result.discharge_mah) +=
            fabs(last.current_ma) * (double)(row.time_us - last.time_us) / 3600e6;
        last = row;
        if (result.count < READ_MAX_ROWS)
            result.rows[result.count++] = row;
    }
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

const struct read_log *read_bytes(const char *bytes, size_t size, const char *options)
{
    const int fd = memfd_create("log", 0);

    ck_assert_int_eq(pwrite(fd, bytes, size, 0), size);
    return read_fd(fd, options);
}

const struct read_log *read_piped(const char *bytes, size_t size, const char *options)
{
    const struct read_log *result;
    pid_t writer;
    int ends[2];

    ck_assert_int_eq(pipe(ends), 0);
    if ((writer = fork()) == 0) {
        signal(SIGPIPE, SIG_IGN);
        close(ends[0]);
        _exit(write(ends[1], bytes, size) < 0);
    }
    close(ends[1]);
    result = read_fd(ends[0], options);
    waitpid(writer, NULL, 0);
    return result;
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
