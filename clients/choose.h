/* From the words on a command line to a stored run or pack. */
#ifndef CLIENTS_CHOOSE_H
#define CLIENTS_CHOOSE_H

#include "clients/show.h"

/* A run's number, or the newest run's for NULL and "last". -1 on failure. */
long long choose_run(struct api *api, const char *word, struct error *error);
/* By its name, its number or words that only it has; "id:3" is always a number. 0 for "none". */
long long choose_pack(struct api *api, const char *word, struct error *error);
/* Adds "&pack=..." to a query if --pack was given. */
int choose_pack_option(const struct cli *cli, struct line *query, struct error *error);
/* Adds "&q=..." if `words` is not NULL. */
int choose_words(const char *words, struct line *query, struct error *error);
/* Sets `key` in `body` if `text` is not NULL. */
int choose_text(json_t *body, const char *key, const char *text, struct error *error);

#endif
