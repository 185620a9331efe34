/* Random logs, saved in random ways. */
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "lib/text/text.h"
#include "tests/unit/logfile/reading.h"
#include "tests/unit/unit.h"

#define PICK(list) (list)[unit_between(0, COUNT_OF(list) - 1)]
#define FIRST_SECOND 1703980000 /* some hours before a new year */

enum time_form { SECONDS, MILLISECONDS, CLOCK, ISO_DATE, GERMAN_DATE, TIME_FORM_COUNT };
enum field { TIME, CURRENT, VOLTAGE, STATE, NOTE, FIELD_COUNT };

struct truth {
    int64_t ms, ma, mv, line;
};

struct style {
    const char *separator, *line_end, *quote;
    char decimal;
    bool milli, unsigned_current;
    int time_form, note_size;
    int order[FIELD_COUNT];
};

static struct style random_style(void)
{
    static const char *const separators[] = {",", ";", "\t", "|", "; "};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    struct style style = {.separator = PICK(separators),
                          .line_end = PICK(ends),
                          .quote = unit_between(0, 3) ? "" : "\"",
                          .milli = unit_between(0, 1),
                          .unsigned_current = unit_between(0, 1),
                          .time_form = (int)unit_between(0, TIME_FORM_COUNT - 1),
                          .note_size = (int)unit_between(1, 300)};

    style.decimal = unit_between(0, 1) && (style.separator[0] != ',' || style.quote[0]) ? ',' : '.';
    for (int i = 0; i < FIELD_COUNT; i++) {
        const int other = (int)unit_between(0, i);

        style.order[i] = style.order[other];
        style.order[other] = i;
    }
    return style;
}

static void write_thousandths(FILE *out, const struct style *style, int64_t value, bool whole)
{
    if (whole)
        fprintf(out, "%lld", (long long)value);
    else
        fprintf(out, "%s%lld%c%03lld", value < 0 ? "-" : "", llabs(value) / 1000, style->decimal,
                llabs(value) % 1000);
}

static void write_time(FILE *out, const struct style *style, int64_t ms)
{
    const time_t second = (time_t)(FIRST_SECOND + ms / 1000);
    char text[32];

    if (style->time_form <= MILLISECONDS) {
        write_thousandths(out, style, ms, style->time_form == MILLISECONDS);
        return;
    }
    if (style->time_form == CLOCK)
        snprintf(text, sizeof(text), "%d:%02d:%02d", (int)(ms / 3600000), (int)(ms / 60000 % 60),
                 (int)(ms / 1000 % 60));
    else
        strftime(text, sizeof(text), style->time_form == ISO_DATE ? "%FT%T" : "%d.%m.%Y %T",
                 gmtime(&second));
    fprintf(out, "%s%c%03d", text, style->decimal, (int)(ms % 1000));
}

static void write_cell(FILE *out, const struct style *style, int field, const struct truth *row)
{
    static const char *const times[] = {"Zeit [s]", "time_ms", "Test Time", "Timestamp", "Datum"};
    const char *names[] = {times[style->time_form], style->milli ? "I/mA" : "Strom (A)",
                           style->milli ? "voltage_mV" : "U [V]", "Status", "Größe"};

    if (!row)
        fputs(names[field], out);
    else if (field == TIME)
        write_time(out, style, row->ms);
    else if (field == CURRENT)
        write_thousandths(out, style, style->unsigned_current ? llabs(row->ma) : row->ma,
                          style->milli);
    else if (field == VOLTAGE)
        write_thousandths(out, style, row->mv, style->milli);
    else if (field == STATE)
        fputs(row->ma < 0 ? "Entladen" : row->ma > 0 ? "CC_Chg" : "Rest", out);
    else
        fprintf(out, "%-*s", style->note_size, "ü");
}

static void write_line(FILE *out, const struct style *style, const struct truth *row)
{
    for (int i = 0; i < FIELD_COUNT; i++) {
        fprintf(out, "%s%s", i ? style->separator : "", style->quote);
        write_cell(out, style, style->order[i], row);
        fputs(style->quote, out);
    }
    fputs(style->line_end, out);
}

/* Returns the text, to be freed. Long logs cross the reader's window several times. */
static char *random_log(struct truth *rows, int count, size_t *size)
{
    const struct style style = random_style();
    char *text;
    FILE *out = open_memstream(&text, size);
    int64_t line = 1;

    for (int64_t i = unit_between(0, 5); i > 0; i--, line++)
        fprintf(out, "# \"Time: 12:00, current: 5 A; pack %d%s", (int)i, style.line_end);
    write_line(out, &style, NULL);
    for (int i = 0; i < count; i++) {
        if (unit_between(0, 200) == 0) {
            fprintf(out, "%s%s", unit_between(0, 1) ? "Cycle done" : "", style.line_end);
            line++;
        }
        rows[i] = (struct truth){i ? rows[i - 1].ms + unit_between(1, 50000) : 0,
                                 unit_between(-9000, 9000), unit_between(900, 20000), ++line};
        write_line(out, &style, &rows[i]);
    }
    fclose(out);
    return text;
}

static char *encode(char *text, size_t *size)
{
    static const char *const encodings[] = {"UTF-8",    "UTF-16", "UTF-16LE",
                                            "UTF-16BE", "UTF-32", "CP1252"};
    iconv_t encoder = iconv_open(PICK(encodings), "UTF-8");
    size_t room = 4 * *size + 4;
    char *encoded = malloc(room), *from = text, *to = encoded;

    ck_assert_uint_eq(iconv(encoder, &from, size, &to, &room), 0);
    iconv_close(encoder);
    free(text);
    *size = (size_t)(to - encoded);
    return encoded;
}

TEST_EACH(a_log_reads_the_same_however_it_was_saved, 60)
{
    static struct truth rows[READ_MAX_ROWS];
    const struct read_log *log;
    size_t size;
    char *text;
    int count;

    unit_seed(_i);
    count = (int)unit_between(3, _i % 3 ? 100 : READ_MAX_ROWS);
    text = encode(random_log(rows, count, &size), &size);
    log = read_bytes(text, size, NULL);
    free(text);
    ck_assert_msg(!log->failed, "%s", log->error.text);
    ck_assert_msg(log->count == count, "%d of %d rows: %s", log->count, count, log->chosen);
    for (int i = 0; i < count; i++) {
        const struct logfile_row *row = &log->rows[i];

        if (row->time_us != rows[i].ms * 1000 || row->line != rows[i].line ||
            fabs(row->current_ma - (double)rows[i].ma) > 1e-9 ||
            !(fabs(row->voltage_v * 1000 - (double)rows[i].mv) < 1e-9))
            ck_abort_msg("line %lld is misread: %s", (long long)rows[i].line, log->chosen);
    }
}

TEST_EACH(damage_gives_an_error_or_an_orderly_time_line, 10)
{
    static const char bytes[] = "\"\n\r,;.:-e09 \t\0\xff";
    struct truth rows[40];

    unit_seed(_i);
    for (int round = 0; round < 40; round++) {
        size_t size;
        char *text = random_log(rows, COUNT_OF(rows), &size);
        const struct read_log *log;

        for (int64_t i = unit_between(1, 60); i > 0; i--)
            text[unit_between(0, (int64_t)size - 1)] = PICK(bytes);
        log = read_bytes(text, (size_t)unit_between((int64_t)size / 2, (int64_t)size), NULL);
        free(text);
        ck_assert(log->failed ? log->error.text[0] != '\0' : log->count > 0);
        for (int i = 1; i < log->count; i++)
            ck_assert(log->rows[i].time_us >= log->rows[i - 1].time_us &&
                      isfinite(log->rows[i].current_ma));
    }
}
