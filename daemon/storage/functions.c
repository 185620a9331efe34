/* What the store's SQL needs, and SQLite lacks. Its own LIKE knows no letters beyond ASCII. */
#include <ctype.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "daemon/storage/internal.h"

#define BLANKS L" \t\r\n"

static locale_t unicode;

static void load_unicode(void)
{
    unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

/* Writes a value in lower case, and a blank: at most one character more than it has bytes. */
static wchar_t *fold(wchar_t *to, sqlite3_value *value)
{
    const char *text = (const char *)sqlite3_value_text(value);

    while (text && *text) {
        wchar_t letter = (unsigned char)*text;
        mbstate_t state = {0};
        const size_t length = isascii(*text) ? 1 : mbrtowc(&letter, text, MB_LEN_MAX, &state);

        *to++ = (wchar_t)towlower((wint_t)letter);
        text += length <= MB_LEN_MAX ? length : 1;
    }
    *to++ = L' ';
    return to;
}

/* Part of a word will do, but a number must be whole: pack 170 is not pack 17. */
static bool has_word(const wchar_t *text, const wchar_t *word)
{
    const size_t length = wcslen(word);
    const bool is_number = wcsspn(word, L"0123456789") == length;

    for (const wchar_t *at = text; (at = wcsstr(at, word)); at++)
        if (!is_number ||
            !((at > text && iswdigit((wint_t)at[-1])) || iswdigit((wint_t)at[length])))
            return true;
    return false;
}

static void has_words(sqlite3_context *context, int count, sqlite3_value **values)
{
    size_t size = 2;
    wchar_t *words, *text, *end, *rest;
    locale_t before;
    bool found = true;

    for (int i = 0; i < count; i++)
        size += (size_t)sqlite3_value_bytes(values[i]) + 1;
    if (!(words = calloc(size, sizeof(*words)))) {
        sqlite3_result_error_nomem(context);
        return;
    }
    before = uselocale(unicode);
    end = text = fold(words, values[0]) + 1;
    for (int i = 1; i < count; i++)
        end = fold(end, values[i]);
    uselocale(before);
    for (wchar_t *word = wcstok(words, BLANKS, &rest); word && found;
         word = wcstok(NULL, BLANKS, &rest))
        found = has_word(text, word);
    sqlite3_result_int(context, found);
    free(words);
}

static void is_object(sqlite3_context *context, int count, sqlite3_value **values)
{
    const char *text = (const char *)sqlite3_value_text(values[0]);
    json_t *value = text ? json_loads(text, 0, NULL) : NULL;

    (void)count;
    sqlite3_result_int(context, json_is_object(value));
    json_decref(value);
}

void functions_add(sqlite3 *db)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC;

    pthread_once(&once, load_unicode);
    sqlite3_create_function(db, "has_words", -1, flags, NULL, has_words, NULL, NULL);
    sqlite3_create_function(db, "is_object", 1, flags, NULL, is_object, NULL, NULL);
}
