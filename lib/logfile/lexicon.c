#include "lib/logfile/lexicon.h"

#include <string.h>

/* The word's slot, or the empty one that it would take. */
static size_t find(const struct lexicon *lexicon, const char *word, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)word;
    size_t slot = ((length * 31 + bytes[0]) * 31 + bytes[length / 2]) * 31 + bytes[length - 1];

    for (;; slot++) {
        slot %= LEXICON_SLOTS;
        if (!lexicon->slots[slot].word || (lexicon->slots[slot].length == length &&
                                           memcmp(lexicon->slots[slot].word, word, length) == 0))
            return slot;
    }
}

void lexicon_add(struct lexicon *lexicon, const char *words, size_t row)
{
    while (*words) {
        const size_t length = strcspn(words, " "), slot = find(lexicon, words, length);

        lexicon->slots[slot].word = words;
        lexicon->slots[slot].length = length;
        lexicon->slots[slot].rows |= UINT64_C(1) << row;
        words += length + (words[length] == ' ');
    }
}

uint64_t lexicon_rows(const struct lexicon *lexicon, const char *word, size_t length)
{
    return length ? lexicon->slots[find(lexicon, word, length)].rows : 0;
}

int lexicon_first(const struct lexicon *lexicon, const char *word)
{
    return __builtin_ffsll((long long)lexicon_rows(lexicon, word, strlen(word))) - 1;
}
