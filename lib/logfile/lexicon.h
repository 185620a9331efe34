/* An index of the words in a table, each of whose rows has a list of them that spaces separate. */
#ifndef LIB_LOGFILE_LEXICON_H
#define LIB_LOGFILE_LEXICON_H

#include <pthread.h>
#include <stddef.h>
#include <stdint.h>

#define LEXICON_SLOTS 512 /* a power of two, and well above the number of words */

struct lexicon {
    struct {
        const char *word;
        size_t length;
        uint64_t rows;
    } slots[LEXICON_SLOTS];
};

/* Defines `name()`, which gives the index of each row's `field`, made when it is first needed. */
#define LEXICON(name, table, field)                                                                \
    static struct lexicon name##_index;                                                            \
    static void name##_make(void)                                                                  \
    {                                                                                              \
        _Static_assert(sizeof(table) / sizeof((table)[0]) < 64, "a row takes a bit");              \
        for (size_t i = 0; i < sizeof(table) / sizeof((table)[0]); i++)                            \
            lexicon_add(&name##_index, (table)[i].field, i);                                       \
    }                                                                                              \
    static const struct lexicon *name(void)                                                        \
    {                                                                                              \
        static pthread_once_t once = PTHREAD_ONCE_INIT;                                            \
                                                                                                   \
        pthread_once(&once, name##_make);                                                          \
        return &name##_index;                                                                      \
    }

void lexicon_add(struct lexicon *lexicon, const char *words, size_t row);
/* Bit n is set if row n has the word. */
uint64_t lexicon_rows(const struct lexicon *lexicon, const char *word, size_t length);
/* The first row that has it, or -1. */
int lexicon_first(const struct lexicon *lexicon, const char *word);

#endif
