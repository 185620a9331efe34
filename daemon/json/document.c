#include "daemon/json/document.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "lib/text/encoding.h"

/* `text` takes twice `size`, and is zeroed. False unless all of it is text. */
static bool decode(const char *bytes, size_t size, char *text)
{
    const struct encoding encoding = encoding_detect(bytes, size);
    const char *from = bytes + encoding.mark_size;
    struct decoder decoder;
    char *to = text;
    bool whole = true;

    /* Whether it is valid is left to the parser, which can name the line. */
    if (strcmp(encoding.name, "UTF-8") == 0) {
        to = mempcpy(text, from, size - encoding.mark_size);
    } else {
        whole = decoder_open(&decoder, encoding.name) &&
                decoder_run(&decoder, &from, bytes + size, &to, text + 2 * size) == DECODER_DONE;
        decoder_close(&decoder);
    }
    return whole && text + strlen(text) == to;
}

char *document_decode(const char *bytes, size_t size, struct error *error)
{
    char *text;

    if (size > DOCUMENT_MAX_BYTES) {
        error_set_kind(error, ERROR_TOO_LARGE, "it is larger than the limit of %zu KiB",
                       DOCUMENT_MAX_BYTES / 1024);
        return NULL;
    }
    text = calloc(2 * size + 1, 1);
    if (!text) {
        error_no_memory(error);
        return NULL;
    }
    if (size > 0 && !decode(bytes, size, text)) {
        error_set(error, "it is not text in UTF-8 or UTF-16; save it as UTF-8");
        free(text);
        return NULL;
    }
    return text;
}

char *document_read(const char *path, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    char *bytes = file ? malloc(DOCUMENT_MAX_BYTES + 1) : NULL, *text = NULL;
    const size_t size = bytes ? fread(bytes, 1, DOCUMENT_MAX_BYTES + 1, file) : 0;

    if (!bytes || ferror(file))
        error_set(error, "%s", strerror(errno));
    else
        text = document_decode(bytes, size, error);
    if (!text)
        error_prefix(error, "cannot read %s", path);
    if (file)
        fclose(file);
    free(bytes);
    return text;
}

/* jansson's own limit is deep enough to strain a small stack. */
static bool nests_too_deeply(const char *text)
{
    bool in_string = false;
    int depth = 0;

    for (; *text && depth <= DOCUMENT_MAX_DEPTH; text++) {
        if (in_string && text[0] == '\\' && text[1])
            text++;
        else if (*text == '"')
            in_string = !in_string;
        else if (!in_string)
            depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
    }
    return depth > DOCUMENT_MAX_DEPTH;
}

static json_t *parse_object(const char *text, struct error *error)
{
    json_error_t fault;
    json_t *value;

    if (text[strspn(text, " \t\r\n")] == '\0')
        return json_object();
    if (nests_too_deeply(text)) {
        error_set(error, "it nests deeper than the limit of %d levels", DOCUMENT_MAX_DEPTH);
        return NULL;
    }
    value = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &fault);
    if (json_is_object(value))
        return value;
    if (value)
        error_set(error, "it must be a JSON object, in braces");
    else if (json_error_code(&fault) == json_error_invalid_utf8)
        error_set(error, "line %d is not UTF-8; save it as UTF-8", fault.line);
    else
        error_set(error, "it is not valid JSON: line %d, column %d: %s", fault.line, fault.column,
                  fault.text);
    json_decref(value);
    return NULL;
}

json_t *document_parse_json(const char *bytes, size_t size, struct error *error)
{
    char *text = document_decode(bytes, size, error);
    json_t *object = text ? parse_object(text, error) : NULL;

    free(text);
    return object;
}
