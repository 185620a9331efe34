/*
 * libcurl, loaded when a command first needs it. Linking it would put it and the thirty libraries
 * under it into every run, and those alone take more memory than a replay may.
 */
#ifndef CLIENTS_CURL_LOADER_H
#define CLIENTS_CURL_LOADER_H

#include <curl/curl.h>

#include "lib/text/error.h"

/* clang-format off */
#define LIBCURL_FUNCTIONS(X) \
    X(easy_init) X(easy_cleanup) X(easy_reset) X(easy_setopt) X(easy_perform) X(easy_getinfo) \
    X(easy_strerror) X(slist_append) X(slist_free_all) X(url) X(url_set) X(url_get) \
    X(url_cleanup) X(free) X(global_cleanup)
/* clang-format on */

/* Each member is the function of that name with "curl_" in front. */
struct libcurl {
#define LIBCURL_MEMBER(name) __typeof__(curl_##name) *(name);
    LIBCURL_FUNCTIONS(LIBCURL_MEMBER)
#undef LIBCURL_MEMBER
};

int libcurl_load(struct libcurl *curl, struct error *error);

#endif
