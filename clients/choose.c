#include "clients/choose.h"

#include <string.h>
#include <strings.h>

#include "lib/text/text.h"

#define ID_PREFIX "id:"
#define MAX_WORDS_BYTES 80 /* so that they fit a path when each byte is escaped */
#define MAX_NAMED 5

long long choose_run(struct api *api, const char *word, struct error *error)
{
    json_t *reply;
    long long id;
    long number;

    if (word && strcasecmp(word, "last") != 0)
        return text_to_long(word, &number) && number > 0
                   ? number
                   : error_set(error, "'%.40s' is not a run's number; `bqbench runs` lists them",
                               word);
    if (!(reply = api_get(api, error, "/runs?limit=1")))
        return -1;
    id = reply_integer(json_array_get(reply_get(reply, "runs"), 0), "id");
    json_decref(reply);
    return id ? id : error_set(error, "there is no run yet");
}

static long decimal(const char *word)
{
    long number;

    return !word[strspn(word, "0123456789")] && text_to_long(word, &number) ? number : 0;
}

/* "17" means a pack called "17" or "Pack 17", but not "Pack 170". */
static bool is_called(const json_t *pack, const char *word)
{
    const char *name = reply_text(pack, "name"), *last = strrchr(name, ' ');

    return strcasecmp(name, word) == 0 || (decimal(word) && last && strcmp(last + 1, word) == 0);
}

/* A new array of those that the word may mean, or NULL. */
static json_t *find_packs(struct api *api, const char *word, struct error *error)
{
    json_t *reply = api_get(api, error, "/packs?limit=1000&q=%s", api_escape(word).text);
    json_t *found = reply ? json_array() : NULL, *pack;
    bool has_number = false;
    size_t i;

    json_array_foreach (reply_get(reply, "packs"), i, pack) {
        if (is_called(pack, word)) {
            json_array_append(found, pack);
            has_number |= reply_integer(pack, "id") == decimal(word);
        }
    }
    if (found && decimal(word) && !has_number)
        json_array_append_new(found, api_get(api, error, "/packs/%ld", decimal(word)));
    else if (json_array_size(found) == 0)
        json_array_extend(found, reply_get(reply, "packs"));
    json_decref(reply);
    return found;
}

long long choose_pack(struct api *api, const char *word, struct error *error)
{
    struct line names = {""};
    json_t *found, *pack;
    long long id = -1;
    size_t i;

    if (strcasecmp(word, "none") == 0)
        return 0;
    if (strncasecmp(word, ID_PREFIX, strlen(ID_PREFIX)) == 0 && decimal(word + strlen(ID_PREFIX)))
        return decimal(word + strlen(ID_PREFIX));
    if (!word[strspn(word, " ")])
        return error_set(error, "name a pack; `bqbench packs` lists them");
    if (!(found = find_packs(api, word, error)))
        return -1;
    json_array_foreach (found, i, pack)
        if (i < MAX_NAMED)
            line_add(&names, "%s" ID_PREFIX "%lld \"%.40s\"", i ? ", " : "",
                     reply_integer(pack, "id"), reply_text(pack, "name"));
    if (i == 1)
        id = reply_integer(json_array_get(found, 0), "id");
    else if (i == 0)
        error_set(error, "there is no pack '%.40s'; `bqbench packs` lists them", word);
    else
        error_set(error, "'%.40s' fits %zu packs; give the " ID_PREFIX " of one: %s", word, i,
                  names.text);
    json_decref(found);
    return id;
}

int choose_pack_option(const struct cli *cli, struct line *query, struct error *error)
{
    const char *word = cli_text(cli, "pack");
    const long long id = word ? choose_pack(cli->api, word, error) : 0;

    if (id > 0)
        line_add(query, "&pack=%lld", id);
    else if (word)
        line_add(query, "&pack=none");
    return id < 0 ? -1 : 0;
}

int choose_words(const char *words, struct line *query, struct error *error)
{
    if (words && strlen(words) > MAX_WORDS_BYTES)
        return error_set(error, "--search takes up to %d bytes", MAX_WORDS_BYTES);
    if (words)
        line_add(query, "&q=%s", api_escape(words).text);
    return 0;
}

int choose_text(json_t *body, const char *key, const char *text, struct error *error)
{
    if (text && json_object_set_new(body, key, json_string(text)) != 0)
        return error_set(error, "the text for %s is not UTF-8", key);
    return 0;
}
