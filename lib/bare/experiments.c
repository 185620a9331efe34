#include "lib/bare/experiments.h"

#include <stdarg.h>
#include <stdio.h>

struct observation observed(int choice, const char *format, ...)
{
    struct observation observation = {.choice = choice};
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(observation.seen, sizeof(observation.seen), format, arguments);
    va_end(arguments);
    return observation;
}
