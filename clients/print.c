#include "clients/print.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/text/text.h"

#define ERASE_LINE "\r\033[K"
#define USUAL_COLUMNS 80
#define LONGEST_DURATION_S 1e12

static bool progress_shown;

void print_progress_end(void)
{
    if (progress_shown)
        fputs(ERASE_LINE, stderr);
    progress_shown = false;
}

void print_line(const char *format, ...)
{
    struct line line = {""};
    va_list arguments;
    size_t length;

    va_start(arguments, format);
    line_add_list(&line, format, arguments);
    va_end(arguments);
    for (length = strlen(line.text); length > 0 && line.text[length - 1] == ' ';)
        line.text[--length] = '\0';
    print_progress_end();
    puts(line.text);
}

void print_blank(void)
{
    print_line("%s", "");
}

void print_notice(const char *format, ...)
{
    struct line line = {""};
    va_list arguments;

    va_start(arguments, format);
    line_add_list(&line, format, arguments);
    va_end(arguments);
    print_progress_end();
    fflush(stdout);
    fprintf(stderr, "bqbench: %s\n", line.text);
}

void print_progress(const char *format, ...)
{
    struct winsize size = {0};
    struct line line = {""};
    va_list arguments;

    if (!isatty(STDERR_FILENO))
        return;
    va_start(arguments, format);
    line_add_list(&line, format, arguments);
    va_end(arguments);
    /* A line that wraps cannot be erased. */
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) < 0 || size.ws_col == 0)
        size.ws_col = USUAL_COLUMNS;
    if (size.ws_col < sizeof(line.text))
        text_copy(line.text, size.ws_col, line.text);
    fflush(stdout);
    fprintf(stderr, ERASE_LINE "%s", line.text);
    progress_shown = true;
}

static void dump(const json_t *value, size_t flags)
{
    print_progress_end();
    json_dumpf(value, stdout, flags | PRINT_JSON_FLAGS);
    putchar('\n');
}

void print_json(const json_t *value)
{
    dump(value, JSON_INDENT(2));
}

void print_json_line(const json_t *value)
{
    dump(value, 0);
}

struct duration_text format_duration(double seconds)
{
    struct duration_text out = {"?"};

    if (seconds >= 0 && seconds < LONGEST_DURATION_S) {
        const long long whole = llround(seconds);

        snprintf(out.text, sizeof(out.text), "%lld:%02d:%02d", whole / 3600, (int)(whole / 60 % 60),
                 (int)(whole % 60));
    }
    return out;
}
