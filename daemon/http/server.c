/* Starting and stopping the server, and counting its connections. */
#include <arpa/inet.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/http/internal.h"
#include "daemon/settings/paths.h"
#include "hal/clock.h"
#include "hal/condition.h"
#include "lib/text/text.h"

/*
 * At its own limit libmicrohttpd leaves a new client hanging. So past MAX_CONNECTIONS a request
 * gets 503, and past this the connection is closed at once, which keeps the count below the
 * library's.
 */
#define CLOSE_AT_ONCE_ABOVE (2 * MAX_CONNECTIONS)
#define LIBRARY_LIMIT (3 * MAX_CONNECTIONS)
#define LAST_REPLIES_NS NS_PER_S

/* With no socket and no thread, the library does no more than take the pair, as at a start. */
static int check_tls(const struct credentials *credentials, struct error *error)
{
    struct MHD_Daemon *trial =
        MHD_start_daemon(MHD_USE_TLS | MHD_USE_NO_LISTEN_SOCKET, 0, NULL, NULL, exchange_step, NULL,
                         MHD_OPTION_HTTPS_MEM_KEY, credentials->tls_key, MHD_OPTION_HTTPS_MEM_CERT,
                         credentials->tls_cert, MHD_OPTION_END);

    if (!trial)
        return error_set(error, "TLS would not start: check that http.tls_cert_file and "
                                "http.tls_key_file are a matching pair in PEM, with no password");
    MHD_stop_daemon(trial);
    return 0;
}

int server_check_settings(const struct settings *settings, struct error *error)
{
    struct credentials credentials = {0};
    int result = credentials_load(settings, &credentials, error);

    if (result == 0 && credentials.tls_key)
        result = check_tls(&credentials, error);
    credentials_free(&credentials);
    return result;
}

static void make_url(struct server *server, const union listen_address *address)
{
    const bool v6 = address->any.sa_family == AF_INET6;
    char host[INET6_ADDRSTRLEN];

    inet_ntop(address->any.sa_family,
              v6 ? (const void *)&address->v6.sin6_addr : (const void *)&address->v4.sin_addr, host,
              sizeof(host));
    snprintf(server->url, sizeof(server->url), "%s://%s%s%s:%u",
             server->credentials.tls_key ? "https" : "http", v6 ? "[" : "", host, v6 ? "]" : "",
             ntohs(v6 ? address->v6.sin6_port : address->v4.sin_port));
}

static int listen_on(struct server *server, union listen_address address, struct error *error)
{
    socklen_t size = address.any.sa_family == AF_INET6 ? sizeof(address.v6) : sizeof(address.v4);
    const int fd = socket(address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const int on = 1;

    server->listen_fd = fd;
    make_url(server, &address);
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) != 0 ||
        bind(fd, &address.any, size) != 0 || listen(fd, SOMAXCONN) != 0 ||
        getsockname(fd, &address.any, &size) != 0)
        return error_set(error, "cannot listen on %s: %s; %schange http.listen", server->url,
                         strerror(errno), errno == EADDRINUSE ? "stop the other program, or " : "");
    make_url(server, &address);
    return 0;
}

struct server *server_bind(const struct settings *settings, struct error *error)
{
    struct server *server = calloc(1, sizeof(*server));

    if (!server) {
        error_no_memory(error);
        return NULL;
    }
    server->listen_fd = -1;
    pthread_mutex_init(&server->lock, NULL);
    condition_init(&server->quiet);
    if (settings->http.web_dir[0])
        text_copy(server->web_dir, sizeof(server->web_dir), settings->http.web_dir);
    else if (!paths_find_data("web", server->web_dir))
        server->web_dir[0] = '\0';
    if (credentials_load(settings, &server->credentials, error) == 0 &&
        listen_on(server, settings->http.listen, error) == 0)
        return server;
    server_stop(server);
    return NULL;
}

const char *server_url(const struct server *server)
{
    return server->url;
}

static void count_connection(void *context, struct MHD_Connection *connection, void **own,
                             enum MHD_ConnectionNotificationCode change)
{
    struct server *server = context;

    (void)own;
    if (change == MHD_CONNECTION_NOTIFY_CLOSED)
        server->connections--;
    else if (++server->connections > CLOSE_AT_ONCE_ABOVE)
        shutdown(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
                 SHUT_RDWR);
}

int server_start(struct server *server, const struct services *services, struct error *error)
{
    const struct credentials *credentials = &server->credentials;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, server->listen_fd, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, (intptr_t)LIBRARY_LIMIT, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_TIMEOUT_S, NULL},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)exchange_end, server},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)count_connection, server},
        {credentials->tls_key ? MHD_OPTION_HTTPS_MEM_KEY : MHD_OPTION_END, 0, credentials->tls_key},
        {MHD_OPTION_HTTPS_MEM_CERT, 0, credentials->tls_cert},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };

    server->services = *services;
    if (thread_start(&server->pump, "streams", THREAD_NORMAL, streams_pump, server, error) < 0)
        return -1;
    server->pumping = true;
    server->daemon = MHD_start_daemon(MHD_USE_AUTO_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME |
                                          (credentials->tls_key ? MHD_USE_TLS : 0),
                                      0, NULL, NULL, exchange_step, server, MHD_OPTION_ARRAY,
                                      options, MHD_OPTION_END);
    server->listen_fd = -1; /* the library closes it */
    if (server->daemon)
        return 0;
    return error_set(error, "the HTTP server would not start: %s", strerror(errno));
}

/* The library aborts if it is stopped with a connection suspended. */
static void drain(struct server *server)
{
    const int64_t deadline_ns = clock_now_ns() + LAST_REPLIES_NS;

    pthread_mutex_lock(&server->lock);
    server->stopping = true;
    pthread_mutex_unlock(&server->lock);
    streams_wake(server);

    pthread_mutex_lock(&server->lock);
    while (server->workers > 0)
        pthread_cond_wait(&server->quiet, &server->lock);
    while (server->calls > 0 && condition_wait_until(&server->quiet, &server->lock, deadline_ns))
        continue;
    pthread_mutex_unlock(&server->lock);
}

void server_stop(struct server *server)
{
    if (!server)
        return;
    drain(server);
    if (server->pumping)
        thread_join(&server->pump);
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    if (server->listen_fd >= 0)
        close(server->listen_fd);
    status_cache_free(&server->status);
    credentials_free(&server->credentials);
    free(server);
}
