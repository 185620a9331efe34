/* The server's state, and what the files in this folder share. */
#ifndef DAEMON_HTTP_INTERNAL_H
#define DAEMON_HTTP_INTERNAL_H

#include <limits.h>
#include <microhttpd.h>
#include <stdatomic.h>

#include "daemon/http/server.h"
#include "hal/thread.h"

#define API "/api/v1"

#define MAX_CONNECTIONS 128
#define MAX_STREAMS 32
#define MAX_WORKERS 48
#define MAX_TRANSFERS 4 /* uploads and exports */
#define MAX_UPLOAD_BYTES ((size_t)256 * 1024 * 1024)
#define IDLE_TIMEOUT_S 30

#define MAX_PATH_PARAMETERS 2
#define PARAMETER_SIZE 64
#define MAX_ID 1e15 /* of a run or an event, in a query */

struct credentials {
    char *token; /* NULL if none is needed */
    char *tls_cert, *tls_key;
};

struct stream;

struct server {
    struct services services;
    struct credentials credentials;
    int listen_fd;
    char url[80];
    struct MHD_Daemon *daemon;
    char web_dir[PATH_MAX]; /* "" without a dashboard */
    atomic_uint connections, calls, transfers;
    _Atomic uint64_t requests, refusals;

    /* Only the server's own thread uses these. */
    struct status_cache {
        uint64_t sequence;
        int64_t made_ns;
        char *text;
        struct MHD_Response *response;
    } status;

    pthread_mutex_t lock;
    pthread_cond_t quiet;
    atomic_bool stopping; /* set with the lock held */
    unsigned workers, stream_count;
    struct stream *streams;
    struct thread pump;
    bool pumping;
};

/* One request and its reply. A handler returns 0 with a reply set, or -1 with `error` set. */
struct call {
    struct server *server;
    struct MHD_Connection *connection;
    const struct route *route;
    const char *path; /* only for an inline handler */
    char parameters[MAX_PATH_PARAMETERS][PARAMETER_SIZE];
    char lease_id[LEASE_ID_SIZE];
    json_t *query; /* of strings */
    json_t *body;  /* an object */

    char *bytes;
    size_t size;
    int upload_fd; /* the body of an upload, or -1 */
    bool failed, dispatched;
    bool unstored;      /* it made a change that the store could not commit */
    const char *policy; /* the reply's content security policy, if it has one of its own */

    unsigned status;
    struct MHD_Response *response;
    bool response_is_shared;
    char allow[40];
    struct error error;
};

enum route_flags {
    ROUTE_INLINE = 1,         /* it never waits, so it runs on the server's own thread */
    ROUTE_PUBLIC = 2,         /* it needs no token */
    ROUTE_BODY = 4,           /* it checks the keys of its JSON body itself; others take none */
    ROUTE_UPLOAD = 8,         /* its body is a file, and it checks its query itself */
    ROUTE_BODY_OPTIONAL = 16, /* with ROUTE_BODY: no body is as good as {} */
};

typedef int route_handler(struct call *call);

struct route {
    const char *method;
    const char *path; /* {device} takes emu, dut or both; any other {name} takes any one segment */
    route_handler *handle;
    unsigned flags;
    const char *query[8]; /* the keys that it takes */
};

/* routes.c: sets the call's route and parameters, or its error. */
int routes_find(struct call *call, const char *method, const char *path);

/* exchange.c: libmicrohttpd's callbacks for one request. */
enum MHD_Result exchange_step(void *server, struct MHD_Connection *connection, const char *url,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **context);
void exchange_end(void *owner, struct MHD_Connection *connection, void **context,
                  enum MHD_RequestTerminationCode reason);

/* access.c */
int credentials_load(const struct settings *settings, struct credentials *credentials,
                     struct error *error);
void credentials_free(struct credentials *credentials);
int access_check_site(struct call *call);
int access_check_token(struct call *call);

/* call.c */
const char *call_header(const struct call *call, const char *name); /* on the server's thread */
void call_snapshot(const struct call *call, struct snapshot *snapshot);
/* As the caller, with any change on the disk before it returns. */
int call_execute(struct call *call, struct command *command);
/* Turns the body into a command, and executes that. */
int call_change(struct call *call, int (*parse)(const struct snapshot *bench, const json_t *body,
                                                struct command *command, struct error *error));
/* A body that names what does not exist is bad input, not a wrong URL. Returns -1. */
int call_blame_body(struct call *call);
/* Each leaves `value` as it is if the query lacks the key. */
int call_query_number(struct call *call, const char *key, double low, double high, double *value);
int call_query_range(struct call *call, struct chart_range *range);
const char *call_query(const struct call *call, const char *key); /* or NULL */
/* Counts one more upload or export, for call_end_transfer() to count off. */
int call_begin_transfer(struct call *call);
void call_end_transfer(struct server *server);

/* reply.c. Each takes over its body, and returns what a handler should. */
int reply_with(struct call *call, struct MHD_Response *response, const char *content_type);
int reply_text(struct call *call, char *text, const char *content_type);
int reply_json(struct call *call, json_t *value); /* NULL keeps the call's error */
int reply_view(struct call *call, json_t *(*view)(const struct snapshot *bench));
void reply_problem(struct call *call);
char *json_line(json_t *value); /* takes over the value; the text ends with a newline */

/* stream.c */
void *streams_pump(void *context);
void streams_wake(struct server *server);

/* routes_status.c: the status as a line of JSON, for the server's own thread to use at once. */
const char *status_text(struct server *server);
void status_cache_free(struct status_cache *cache);
json_t *diagnostics_view(const struct call *call); /* a new object */

route_handler get_status, get_health, get_diagnostics, get_openapi, get_events, get_event_log,
    get_history, get_metrics, get_file;
route_handler get_registers, get_register, put_register, post_reset, post_button, post_break,
    get_faults, put_faults, get_compare, post_sync, get_trace, get_trace_vcd;
route_handler get_simulation, put_simulation;
route_handler get_chips, get_gauge, put_gauge, get_inputs, put_inputs, get_clock, put_clock,
    post_advance, get_outputs, get_output, put_output, get_calibration, post_calibration,
    delete_calibration, post_replay;
route_handler post_decode, post_identify;
route_handler get_doctor, get_straps, post_scenario_check;
route_handler get_lease, post_lease, put_lease, delete_lease;
route_handler get_runs, post_run, get_run, delete_run, post_stop, get_run_events, get_run_history,
    get_run_csv, get_run_json, get_scenarios, get_scenario;
route_handler get_totals, get_run_totals, get_run_discharge, put_run, get_run_report,
    get_run_findings, post_store_check;
route_handler get_packs, post_pack, get_pack, put_pack, delete_pack, get_pack_history, get_modules;
route_handler get_bench_pack, put_bench_pack, get_backups, delete_backup, post_backup, post_restore;

#endif
