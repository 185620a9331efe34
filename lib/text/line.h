/* Text that is put together piece by piece, made harmless, and cut if it does not fit. */
#ifndef LIB_TEXT_LINE_H
#define LIB_TEXT_LINE_H

#include <stdarg.h>

#define LINE_TEXT_SIZE 2048

/* Start it as {""}. */
struct line {
    char text[LINE_TEXT_SIZE];
};

__attribute__((format(printf, 2, 3))) void line_add(struct line *line, const char *format, ...);
__attribute__((format(printf, 2, 0))) void line_add_list(struct line *line, const char *format,
                                                         va_list arguments);

/* For showing: never -0. */
double round_to(double value, int decimals);

#endif
