/* Requests to the daemon. Paths are below /api/v1. */
#ifndef CLIENTS_API_H
#define CLIENTS_API_H

#include <jansson.h>

#include "clients/cli.h"
#include "clients/files.h"

#define API_PATH_SIZE 512

enum {
    API_NOT_REACHED,
    API_UNAUTHORIZED = 401,
    API_NOT_FOUND = 404,
    API_CONFLICT = 409,
    API_BAD_GATEWAY = 502,
    API_UNAVAILABLE = 503,
    API_NO_REPLY = 504
};

struct api;

/* Takes its settings from the options and the environment. Nothing is sent yet. */
struct api *api_open(const struct cli *cli, struct error *error);
void api_close(struct api *api); /* takes NULL */
const char *api_url(const struct api *api);
bool api_is_local(const struct api *api);
/* The last request's HTTP status, or API_NOT_REACHED. */
long api_status(const struct api *api);
/* The last request failed as it would while the daemon restarts, so a later one may work. */
bool api_may_recover(const struct api *api);
/* Adds to the time limit of later requests, for one that is meant to take this long. */
void api_allow_more_time(struct api *api, double seconds);
bool api_has_lease(const struct api *api);
/* While it is hidden, requests go without the lease's id. */
void api_hide_lease(struct api *api, bool hide);

/*
 * Each returns the reply, which is JSON null if it has no body. On failure they return NULL, and
 * the error is the problem's `detail`. api_send() takes over `body`, which may be NULL.
 */
__attribute__((format(printf, 3, 4))) json_t *api_get(struct api *api, struct error *error,
                                                      const char *path, ...);
__attribute__((format(printf, 5, 6))) json_t *api_send(struct api *api, const char *method,
                                                       json_t *body, struct error *error,
                                                       const char *path, ...);
json_t *api_post_text(struct api *api, const char *path, const char *text, size_t size,
                      struct error *error);
/* Copies a reply of any size to `file`, and keeps that, or discards it on failure. */
int api_save(struct api *api, const char *path, struct new_file *file, struct error *error);

struct api_segment {
    char text[API_PATH_SIZE / 2];
};

/* A user's word as one part of a path or query. */
struct api_segment api_escape(const char *word);

#endif
