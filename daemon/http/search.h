/* What the routes for runs, packs and backups read from a request's path and query. */
#ifndef DAEMON_HTTP_SEARCH_H
#define DAEMON_HTTP_SEARCH_H

#include "daemon/http/internal.h"

/* The number in the path, or -1. `what` is "run", "pack" or "backup". */
int64_t search_path_id(struct call *call, const char *what);
/* Takes `before`, `limit`, `pack`, `q`, `from` and `to`, as far as the route lets them through. */
int search_read_query(struct call *call, struct store_search *search);
/* Reads an id in the body: 1 with it, or with 0 for null; 0 if the key is absent; or -1. */
int search_body_id(struct call *call, const char *key, int64_t *id);
/* Replies with {key: list}. It takes over the list, and NULL keeps the call's error. */
int search_reply(struct call *call, const char *key, json_t *list);
/* Refuses a caller that does not hold the bench's lease, if there is one. */
int search_admit(struct call *call);

#endif
