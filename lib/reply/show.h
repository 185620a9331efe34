/* Words for the parts of a reply that both the doctor and the client's commands show. */
#ifndef LIB_REPLY_SHOW_H
#define LIB_REPLY_SHOW_H

#include "lib/reply/reply.h"
#include "lib/text/line.h"

struct number_text {
    char text[48];
};

/* The number at `path` and `unit` after it, or "-" where there is none. */
struct number_text show_number(const json_t *reply, const char *path, int decimals,
                               const char *unit);
/* " (simulated)" if the reply says so, else "". */
const char *show_simulated(const json_t *reply);
struct line show_straps(const json_t *straps);
struct line show_output(const json_t *output);

#endif
