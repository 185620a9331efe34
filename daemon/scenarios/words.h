/* Plain words for a run's report. */
#ifndef DAEMON_SCENARIOS_WORDS_H
#define DAEMON_SCENARIOS_WORDS_H

#include "daemon/bench/command.h"

struct words {
    char text[ERROR_TEXT_SIZE]; /* valid UTF-8, cut where it would not fit */
};

__attribute__((format(printf, 2, 3))) void words_add(struct words *words, const char *format, ...);
/* What goes before item `index` of `count` in a list: nothing, a comma or "and". */
const char *words_joint(size_t index, size_t count);
/* Without a link's code, such as "no_reply: ", which is for programs. */
struct words words_plain(const char *text);
/* The same, with a capital letter and a full stop, unless it is empty. */
struct words words_sentence(const char *text);
struct words words_duration(int64_t duration_us); /* "90 s", "50 min", "15 h" */
const char *words_target(enum target target);     /* "the emulation", "the chip", ... */
/* A request's object, as in "the current to -500 mA and the temperature to 5 C". */
struct words words_settings(json_t *object);
/* What a key such as "current_ma" is called, and its unit with a space before. Else it, and "". */
const char *words_name(const char *key);
const char *words_unit(const char *key);

#endif
