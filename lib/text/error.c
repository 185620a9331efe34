#include "lib/text/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "lib/text/text.h"

__attribute__((format(printf, 3, 0))) static int fill(struct error *error, enum error_kind kind,
                                                      const char *format, va_list arguments)
{
    error->kind = kind;
    error->subject = NULL;
    vsnprintf(error->text, sizeof(error->text), format, arguments);
    text_sanitize(error->text);
    return -1;
}

int error_set(struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fill(error, ERROR_INVALID, format, arguments);
    va_end(arguments);
    return -1;
}

int error_set_kind(struct error *error, enum error_kind kind, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fill(error, kind, format, arguments);
    va_end(arguments);
    return -1;
}

int error_set_about(struct error *error, const char *subject, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fill(error, ERROR_INVALID, format, arguments);
    va_end(arguments);
    error->subject = subject;
    return -1;
}

int error_no_memory(struct error *error)
{
    return error_set_kind(error, ERROR_INTERNAL, "out of memory");
}

int error_prefix(struct error *error, const char *format, ...)
{
    const struct error cause = *error;
    struct error prefix;
    va_list arguments;

    va_start(arguments, format);
    fill(&prefix, cause.kind, format, arguments);
    va_end(arguments);
    return error_set_kind(error, cause.kind, "%s: %s", prefix.text, cause.text);
}
