/* The HTTP server: the API, the event stream, the metrics and the dashboard's files. */
#ifndef DAEMON_HTTP_SERVER_H
#define DAEMON_HTTP_SERVER_H

#include "daemon/bench/bench.h"
#include "daemon/scenarios/runner.h"

struct server;

/* What the routes work with. It must outlive the server. */
struct services {
    const struct settings *settings;
    struct bench *bench;
    struct store *store;
    struct runner *runner;
};

/* Reads the token and TLS files, as a start would. */
int server_check_settings(const struct settings *settings, struct error *error);
/* Takes the port, so that a second daemon fails before it touches any hardware. */
struct server *server_bind(const struct settings *settings, struct error *error);
int server_start(struct server *server, const struct services *services, struct error *error);
const char *server_url(const struct server *server);
/* After bench_stop(). Ends the streams, lets replies go out, and frees the server. Takes NULL. */
void server_stop(struct server *server);

#endif
