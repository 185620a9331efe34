/* The dashboard's files, and the chart library from its Debian package. */
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/settings/paths.h"
#include "lib/text/text.h"

#define LIBRARY_PREFIX "/lib/dygraphs/"
#define LIBRARY_DIR "/usr/share/javascript/dygraphs"
#define NO_DASHBOARD                                                                               \
    "bqbenchd is running, but the dashboard's files are missing.\n"                                \
    "Install them, or set http.web_dir. The API is at " API "/status.\n"

/* Nothing of another type is served. */
static const char *content_type(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".png", "image/png"},
    };
    const char *ending = strrchr(name, '.');

    for (size_t i = 0; ending && i < COUNT_OF(types); i++)
        if (strcmp(ending, types[i][0]) == 0)
            return types[i][1];
    return NULL;
}

/* "/." rules out both parent folders and hidden files. */
static int open_file(const struct server *server, const char *url, struct stat *info)
{
    const bool from_library = strncmp(url, LIBRARY_PREFIX, strlen(LIBRARY_PREFIX)) == 0;
    const char *folder = from_library ? LIBRARY_DIR : server->web_dir;
    char path[PATH_MAX];
    int fd;

    if (url[0] != '/' || !folder[0] || strstr(url, "/.") || !content_type(url) ||
        !paths_join(path, folder, url + (from_library ? strlen(LIBRARY_PREFIX) : 1)))
        return -1;
    fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 || (fstat(fd, info) == 0 && S_ISREG(info->st_mode)))
        return fd;
    close(fd);
    return -1;
}

int get_file(struct call *call)
{
    const bool is_home = strcmp(call->path, "/") == 0;
    const char *url = is_home ? "/index.html" : call->path;
    struct MHD_Response *response;
    struct stat info;
    const int fd = open_file(call->server, url, &info);

    if (fd < 0 && is_home)
        return reply_text(call, strdup(NO_DASHBOARD), "text/plain; charset=utf-8");
    if (fd < 0)
        return error_set_kind(&call->error, ERROR_NOT_FOUND,
                              "there is no file %.100s; the API is under " API, url);
    response = MHD_create_response_from_fd((size_t)info.st_size, fd);
    if (!response)
        close(fd);
    return reply_with(call, response, content_type(url));
}
