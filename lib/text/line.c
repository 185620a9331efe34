#include "lib/text/line.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "lib/text/text.h"

void line_add_list(struct line *line, const char *format, va_list arguments)
{
    const size_t used = strlen(line->text);

    vsnprintf(line->text + used, sizeof(line->text) - used, format, arguments);
    text_sanitize(line->text + used);
}

void line_add(struct line *line, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    line_add_list(line, format, arguments);
    va_end(arguments);
}

double round_to(double value, int decimals)
{
    const double scale = pow(10, decimals);

    return round(value * scale) / scale + 0.0;
}
