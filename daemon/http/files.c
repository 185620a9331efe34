/* The dashboard's files, the manual, and the chart library from its Debian package. */
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/manual/page.h"
#include "daemon/settings/paths.h"
#include "lib/text/text.h"

#define LIBRARY_PREFIX "/lib/dygraphs/"
#define LIBRARY_DIR "/usr/share/javascript/dygraphs"
#define MANUAL_PREFIX "/manual/"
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

static bool is_under(const char *url, const char *prefix)
{
    return strncmp(url, prefix, strlen(prefix)) == 0;
}

static bool is_manual_page(const char *url)
{
    const char *ending = strrchr(url, '.');

    return is_under(url, MANUAL_PREFIX) && ending && strcmp(ending, ".html") == 0;
}

static bool find_file(const struct server *server, const char *url, char path[PATH_MAX])
{
    char manual[PATH_MAX];

    if (is_under(url, LIBRARY_PREFIX))
        return paths_join(path, LIBRARY_DIR, url + strlen(LIBRARY_PREFIX));
    if (!is_under(url, MANUAL_PREFIX))
        return server->web_dir[0] && paths_join(path, server->web_dir, url + 1);
    if (!paths_find_data("manual", manual) ||
        !paths_join(path, manual, url + strlen(MANUAL_PREFIX)))
        return false;
    if (is_manual_page(url))
        text_copy(strrchr(path, '.'), sizeof(".html"), ".md");
    return true;
}

/* "/." rules out both parent folders and hidden files. */
static int open_file(const struct server *server, const char *url, struct stat *info)
{
    char path[PATH_MAX];
    int fd;

    if (url[0] != '/' || strstr(url, "/.") || !content_type(url) || !find_file(server, url, path))
        return -1;
    fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 || (fstat(fd, info) == 0 && S_ISREG(info->st_mode)))
        return fd;
    close(fd);
    return -1;
}

/* It closes `fd`. */
static int reply_manual_page(struct call *call, int fd)
{
    FILE *markdown = fdopen(fd, "r");
    char *page = NULL;

    if (markdown) {
        page = manual_page_render(markdown);
        fclose(markdown);
    } else {
        close(fd);
    }
    return reply_text(call, page, content_type(".html"));
}

int get_file(struct call *call)
{
    const bool is_home = strcmp(call->path, "/") == 0;
    const char *url = is_home                                  ? "/index.html"
                      : strcmp(call->path, MANUAL_PREFIX) == 0 ? MANUAL_PREFIX "index.html"
                                                               : call->path;
    struct MHD_Response *response;
    struct stat info;
    const int fd = open_file(call->server, url, &info);

    if (fd < 0 && is_home)
        return reply_text(call, strdup(NO_DASHBOARD), "text/plain; charset=utf-8");
    if (fd < 0 && is_under(url, "/manual"))
        return error_set_kind(&call->error, ERROR_NOT_FOUND,
                              "there is no page %.100s; see " MANUAL_PREFIX "index.html", url);
    if (fd < 0)
        return error_set_kind(&call->error, ERROR_NOT_FOUND,
                              "there is no file %.100s; the API is under " API, url);
    if (is_manual_page(url))
        return reply_manual_page(call, fd);
    response = MHD_create_response_from_fd((size_t)info.st_size, fd);
    if (!response)
        close(fd);
    return reply_with(call, response, content_type(url));
}
