/* Collects settings as text, with where each came from. */
#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/json/document.h"
#include "daemon/settings/internal.h"
#include "lib/text/text.h"

/* The one setting whose value may be longer than the others', and than inih's lines. */
#define LONG_NAME "open_points"

struct ini_reader {
    struct settings *settings;
    const char *name, *rest;
    int line;
    const char *long_value; /* of this line, which inih is not shown; or NULL */
    size_t long_length;
    json_t *lines_by_key;
    struct error *error;
    int failed_line; /* of the first error, or 0 */
};

void settings_init(struct settings *settings)
{
    *settings = (struct settings){.given = json_object()};
}

void settings_free(struct settings *settings)
{
    json_decref(settings->given);
    settings->given = NULL;
}

/* Copies `length` bytes without the white space round them, or a pair of quotes round that. */
static bool copy_trimmed(char *to, size_t size, const char *from, size_t length)
{
    for (; length > 0 && isspace((unsigned char)*from); length--)
        from++;
    while (length > 0 && isspace((unsigned char)from[length - 1]))
        length--;
    if (length >= 2 && (*from == '"' || *from == '\'') && from[length - 1] == *from) {
        from++;
        length -= 2;
    }
    if (length >= size)
        return false;
    memcpy(to, from, length);
    to[length] = '\0';
    return true;
}

static void lower(char *text)
{
    for (; *text; text++)
        *text = (char)tolower((unsigned char)*text);
}

static int add(struct settings *settings, const char *key, const char *text, size_t length,
               const char *origin, struct error *error)
{
    char value[OPEN_POINTS_TEXT_SIZE];
    const size_t size = strcmp(key, "gauge." LONG_NAME) == 0 ? sizeof(value) : SETTING_TEXT_SIZE;
    json_t *entry;

    if (keys_check_name(key, error) < 0)
        return -1;
    if (!copy_trimmed(value, size, text, length))
        return error_set(error, "%s is longer than %zu bytes", key, size - 1);
    entry = json_pack("{s:s, s:s}", "value", value, "origin", origin);
    if (!entry)
        return error_set(error, "%s is not UTF-8; save the file as UTF-8", key);
    return json_object_set_new(settings->given, key, entry);
}

int settings_add_option(struct settings *settings, const char *assignment, struct error *error)
{
    const char *equals = strchr(assignment, '=');
    char key[SETTING_TEXT_SIZE];

    if (!equals || !copy_trimmed(key, sizeof(key), assignment, (size_t)(equals - assignment)))
        return error_set(error, "--set takes SECTION.KEY=VALUE, not \"%.80s\"", assignment);
    lower(key);
    if (add(settings, key, equals + 1, strlen(equals + 1), "--set", error) < 0)
        return error_prefix(error, "--set");
    return 0;
}

static void fail(struct ini_reader *reader, const struct error *error)
{
    if (reader->failed_line)
        return;
    reader->failed_line = reader->line;
    *reader->error = *error;
}

/* The length of a line without its comment, which starts it or follows white space. */
static size_t content_length(const char *line, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if ((line[i] == '#' || line[i] == ';') && (i == 0 || isblank((unsigned char)line[i - 1])))
            return i;
    return length;
}

/* Returns how much of the line is left for inih. */
static size_t keep_long_value(struct ini_reader *reader, const char *line, size_t length)
{
    const size_t name_length = strcspn(line, " \t=:\r\n"), tail = strlen(LONG_NAME);
    const size_t sign = name_length + strspn(line + name_length, " \t");

    reader->long_value = NULL;
    if (sign >= length || !strchr("=:", line[sign]) || name_length < tail ||
        strncasecmp(line + name_length - tail, LONG_NAME, tail) != 0)
        return length;
    reader->long_value = line + sign + 1;
    reader->long_length = length - sign - 1;
    return sign + 1;
}

/* Feeds inih. Indentation is dropped, or it would take such a line to continue the one before. */
static char *next_line(char *buffer, int size, void *context)
{
    struct ini_reader *reader = context;
    const char *line = reader->rest + strspn(reader->rest, " \t");
    const size_t whole = strcspn(line, "\r\n");
    size_t length = keep_long_value(reader, line, content_length(line, whole));

    if (*reader->rest == '\0')
        return NULL;
    reader->line++;
    reader->rest = line + whole;
    reader->rest += strncmp(reader->rest, "\r\n", 2) == 0 ? 2 : *reader->rest != '\0';
    if (length + 3 > (size_t)size) {
        struct error error;

        error_set(&error, "the line is longer than %d bytes", size - 3);
        fail(reader, &error);
        length = 0;
    }
    snprintf(buffer, (size_t)size, "%.*s\n", (int)length, line);
    return buffer;
}

static int take_setting(void *context, const char *heading, const char *name, const char *value)
{
    struct ini_reader *reader = context;
    char section[SETTING_TEXT_SIZE] = "", key[2 * SETTING_TEXT_SIZE], origin[ERROR_TEXT_SIZE];
    const json_t *before;
    struct error error;
    int result;

    /* A key that is written in full, as the manual lists it, needs no section. */
    if (!strchr(name, '.'))
        copy_trimmed(section, sizeof(section), heading, strlen(heading));
    snprintf(key, sizeof(key), "%s%s%s", section, section[0] ? "." : "", name);
    lower(key);
    snprintf(origin, sizeof(origin), "%.200s, line %d", reader->name, reader->line);
    text_sanitize(origin);
    before = json_object_get(reader->lines_by_key, key);
    if (before)
        result = error_set(&error, "%s is set on line %d too; keep one of them", key,
                           (int)json_integer_value(before));
    else if (reader->long_value)
        result =
            add(reader->settings, key, reader->long_value, reader->long_length, origin, &error);
    else
        result = add(reader->settings, key, value, strlen(value), origin, &error);
    if (result < 0)
        fail(reader, &error);
    else
        json_object_set_new(reader->lines_by_key, key, json_integer(reader->line));
    return 1;
}

/* Text that was copied from a web page has no-break spaces. Returns a new string. */
static char *with_plain_spaces(const char *text)
{
    char *plain = malloc(strlen(text) + 1), *to = plain;

    if (!plain)
        return NULL;
    for (; *text; text++) {
        const bool no_break = text[0] == '\xc2' && text[1] == '\xa0';

        *to++ = (char)(no_break ? ' ' : *text);
        text += no_break;
    }
    *to = '\0';
    return plain;
}

int settings_add_ini(struct settings *settings, const char *name, const char *text,
                     struct error *error)
{
    char *plain = with_plain_spaces(text);
    struct ini_reader reader = {.settings = settings, .name = name, .rest = plain, .error = error};
    int bad_line;

    if (!plain)
        return error_no_memory(error);
    reader.lines_by_key = json_object();
    bad_line = ini_parse_stream(next_line, &reader, take_setting, &reader);
    free(plain);
    json_decref(reader.lines_by_key);
    if (bad_line && (!reader.failed_line || bad_line < reader.failed_line))
        return error_set(error,
                         "%s, line %d: expected \"[section]\", \"key = value\" or a # comment",
                         name, bad_line);
    return reader.failed_line ? error_prefix(error, "%s, line %d", name, reader.failed_line) : 0;
}

int settings_add_file(struct settings *settings, const char *path, struct error *error)
{
    char *text = document_read(path, error);
    const int result = text ? settings_add_ini(settings, path, text, error) : -1;

    free(text);
    return result;
}
