/* Values within a reply, by a path such as "inputs.sr_mv". Nothing here fails on a missing one. */
#ifndef LIB_REPLY_REPLY_H
#define LIB_REPLY_REPLY_H

#include <jansson.h>
#include <stdbool.h>

/* NULL if it is missing or null. */
json_t *reply_get(const json_t *reply, const char *path);
double reply_number(const json_t *reply, const char *path);     /* else NAN */
long long reply_integer(const json_t *reply, const char *path); /* else 0 */
bool reply_true(const json_t *reply, const char *path);
bool reply_is(const json_t *reply, const char *path, const char *text);

/* Else "". Inline, since the HTTP server has a reply_text() of its own. */
static inline const char *reply_text(const json_t *reply, const char *path)
{
    const char *text = json_string_value(reply_get(reply, path));

    return text ? text : "";
}

#endif
