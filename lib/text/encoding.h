/* Text as editors and instruments save it: telling its encoding, and turning that into UTF-8. */
#ifndef LIB_TEXT_ENCODING_H
#define LIB_TEXT_ENCODING_H

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>

#define ENCODING_LONGEST_CHARACTER 8 /* in bytes, before or after decoding */

struct encoding {
    const char *name; /* as iconv has it; "UTF-8" where nothing shows another */
    size_t mark_size; /* of the byte-order mark that shows it, or 0 */
};

/* From a file's first bytes: a mark, or the zeros that UTF-16 has beside ASCII. */
struct encoding encoding_detect(const char *bytes, size_t size);

/* All zeros is a closed one. */
struct decoder {
    bool open;
    iconv_t converter;
};

enum decoder_result {
    DECODER_DONE,
    DECODER_FULL,    /* there is no room for the next character */
    DECODER_CUT,     /* the bytes end within a character */
    DECODER_INVALID, /* `*from` is no character */
};

/* False if the encoding is unknown. */
bool decoder_open(struct decoder *decoder, const char *name);
/* Converts as much as it can, and moves `*from` and `*to` past that. */
enum decoder_result decoder_run(struct decoder *decoder, const char **from, const char *end,
                                char **to, const char *limit);
/* Forgets any shift state, to start again from the first byte. */
void decoder_reset(struct decoder *decoder);
void decoder_close(struct decoder *decoder);

#endif
