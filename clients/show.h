/* Words for the parts of a reply that several commands show. */
#ifndef CLIENTS_SHOW_H
#define CLIENTS_SHOW_H

#include "clients/api.h"
#include "clients/print.h"
#include "lib/reply/show.h"

/*
 * Prints a reply as JSON or with `print`, and frees it. Returns OUTCOME_PASSED, or -1 for NULL, so
 * that it can take a request's result as it is.
 */
int show_reply(const struct cli *cli, json_t *reply, void (*print)(const json_t *reply));

/* The date at `path`, or words for one that the bench did not know. */
const char *show_date(const json_t *reply, const char *path);
/* The names of an object's members that are true, or "none". */
struct line show_flags(const json_t *flags);
struct line show_leds(const json_t *device);
struct line show_lease(const json_t *lease);

#endif
