#include "lib/reply/reply.h"

#include <math.h>
#include <string.h>

json_t *reply_get(const json_t *reply, const char *path)
{
    for (;;) {
        const size_t length = strcspn(path, ".");
        json_t *value = json_object_getn(reply, path, length);

        if (!value || json_is_null(value))
            return NULL;
        if (!path[length])
            return value;
        reply = value;
        path += length + 1;
    }
}

double reply_number(const json_t *reply, const char *path)
{
    const json_t *value = reply_get(reply, path);

    return json_is_number(value) ? json_number_value(value) : NAN;
}

long long reply_integer(const json_t *reply, const char *path)
{
    const double number = reply_number(reply, path);

    return fabs(number) < 1e18 ? llround(number) : 0;
}

bool reply_true(const json_t *reply, const char *path)
{
    return json_is_true(reply_get(reply, path));
}

bool reply_is(const json_t *reply, const char *path, const char *text)
{
    return strcmp(reply_text(reply, path), text) == 0;
}
