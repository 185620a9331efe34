/* The table of routes. docs/api.md and the files in openapi/ describe them. */
#include <string.h>
#include <strings.h>

#include "daemon/http/internal.h"
#include "daemon/json/fields.h"
#include "lib/text/text.h"

#define INLINE ROUTE_INLINE
#define BODY ROUTE_BODY
#define RANGE_KEYS "from_s", "to_s", "points"

static const struct route routes[] = {
    {"GET", API "/status", get_status, INLINE, {0}},
    {"GET", API "/events", get_events, INLINE, {0}},
    {"GET", API "/events/recent", get_event_log, 0, {"after"}},
    {"GET", API "/history", get_history, 0, {RANGE_KEYS}},
    {"GET", API "/history/totals", get_totals, 0, {"from_s", "to_s"}},
    {"GET", API "/diagnostics", get_diagnostics, INLINE, {0}},
    {"GET", API "/doctor", get_doctor, 0, {0}},
    {"GET", API "/openapi.json", get_openapi, INLINE, {0}},

    {"GET", API "/{device}/registers", get_registers, 0, {0}},
    {"GET", API "/{device}/registers/{name}", get_register, 0, {0}},
    {"PUT", API "/{device}/registers/{name}", put_register, BODY, {0}},
    {"POST", API "/{device}/reset", post_reset, 0, {0}},
    {"POST", API "/{device}/button", post_button, 0, {0}},
    {"POST", API "/dut/break", post_break, 0, {0}},
    {"POST", API "/dut/identify", post_identify, BODY | ROUTE_BODY_OPTIONAL, {0}},
    {"GET", API "/dut/faults", get_faults, INLINE, {0}},
    {"PUT", API "/dut/faults", put_faults, BODY, {0}},
    {"GET", API "/compare", get_compare, INLINE, {0}},
    {"POST", API "/compare/sync", post_sync, 0, {0}},
    {"GET", API "/dq/trace", get_trace, 0, {"limit", "wire"}},
    {"GET", API "/dq/trace.vcd", get_trace_vcd, 0, {"limit", "wire"}},
    {"POST",
     API "/dq/decode",
     post_decode,
     ROUTE_UPLOAD,
     {"channel", "polarity", "rate-hz", "chip"}},

    {"GET", API "/chips", get_chips, 0, {0}},
    {"GET", API "/straps", get_straps, 0, {"chip", "capacity_mah", "sense_mohm"}},
    {"GET", API "/gauge", get_gauge, INLINE, {0}},
    {"PUT", API "/gauge", put_gauge, BODY, {0}},
    {"GET", API "/simulation", get_simulation, INLINE, {0}},
    {"PUT", API "/simulation", put_simulation, BODY, {0}},
    {"GET", API "/inputs", get_inputs, INLINE, {0}},
    {"PUT", API "/inputs", put_inputs, BODY, {0}},
    {"POST", API "/replay", post_replay, ROUTE_UPLOAD, {0}},
    {"GET", API "/clock", get_clock, INLINE, {0}},
    {"PUT", API "/clock", put_clock, BODY, {0}},
    {"POST", API "/clock/advance", post_advance, BODY, {0}},
    {"GET", API "/outputs", get_outputs, INLINE, {0}},
    {"GET", API "/outputs/{name}", get_output, INLINE, {0}},
    {"PUT", API "/outputs/{name}", put_output, BODY, {0}},
    {"GET", API "/calibration", get_calibration, INLINE, {0}},
    {"POST", API "/calibration", post_calibration, BODY, {0}},
    {"DELETE", API "/calibration", delete_calibration, 0, {0}},

    {"GET", API "/lease", get_lease, INLINE, {0}},
    {"POST", API "/lease", post_lease, BODY, {0}},
    {"PUT", API "/lease", put_lease, BODY, {0}},
    {"DELETE", API "/lease", delete_lease, 0, {0}},

    {"GET", API "/runs", get_runs, 0, {"pack", "q", "from", "to", "before", "limit"}},
    {"POST", API "/runs", post_run, BODY, {0}},
    {"GET", API "/runs/{id}", get_run, 0, {0}},
    {"PUT", API "/runs/{id}", put_run, BODY, {0}},
    {"DELETE", API "/runs/{id}", delete_run, 0, {0}},
    {"POST", API "/runs/{id}/stop", post_stop, 0, {0}},
    {"GET", API "/runs/{id}/events", get_run_events, 0, {"after"}},
    {"GET", API "/runs/{id}/history", get_run_history, 0, {RANGE_KEYS}},
    {"GET", API "/runs/{id}/totals", get_run_totals, 0, {"from_s", "to_s"}},
    {"GET", API "/runs/{id}/discharge", get_run_discharge, 0, {"from_s", "to_s"}},
    {"GET", API "/runs/{id}/export.csv", get_run_csv, 0, {0}},
    {"GET", API "/runs/{id}/export.json", get_run_json, 0, {0}},
    {"GET", API "/runs/{id}/findings.json", get_run_findings, 0, {0}},
    {"GET", API "/runs/{id}/report.html", get_run_report, 0, {0}},
    {"POST", API "/store/check", post_store_check, 0, {0}},
    {"GET", API "/scenarios", get_scenarios, 0, {0}},
    {"POST", API "/scenarios/check", post_scenario_check, BODY, {0}},
    {"GET", API "/scenarios/{name}", get_scenario, 0, {0}},

    {"GET", API "/packs", get_packs, 0, {"q", "before", "limit"}},
    {"POST", API "/packs", post_pack, BODY, {0}},
    {"GET", API "/packs/{id}", get_pack, 0, {0}},
    {"PUT", API "/packs/{id}", put_pack, BODY, {0}},
    {"DELETE", API "/packs/{id}", delete_pack, 0, {0}},
    {"GET", API "/packs/{id}/history", get_pack_history, 0, {0}},
    {"GET", API "/modules", get_modules, INLINE, {0}},
    {"GET", API "/pack", get_bench_pack, 0, {0}},
    {"PUT", API "/pack", put_bench_pack, BODY, {0}},
    {"GET", API "/backups", get_backups, 0, {"pack", "before", "limit"}},
    {"DELETE", API "/backups/{id}", delete_backup, 0, {0}},
    {"POST", API "/dut/backup", post_backup, 0, {0}},
    {"POST", API "/dut/restore", post_restore, BODY, {0}},

    {"GET", "/metrics", get_metrics, INLINE, {0}},
    {"GET", "/healthz", get_health, INLINE | ROUTE_PUBLIC, {0}},
};

/* The page must load before it can ask for the token. */
static const struct route files = {"GET", "/", get_file, INLINE | ROUTE_PUBLIC, {0}};

static bool matches(const char *pattern, const char *path,
                    char parameters[MAX_PATH_PARAMETERS][PARAMETER_SIZE])
{
    char(*parameter)[PARAMETER_SIZE] = parameters;

    while (*pattern == '/' && *path == '/') {
        const size_t wanted = strcspn(++pattern, "/"), length = strcspn(++path, "/");

        if (*pattern == '{') {
            if (length == 0 || length >= PARAMETER_SIZE)
                return false;
            memcpy(*parameter, path, length);
            (*parameter)[length] = '\0';
            if (strncmp(pattern, "{device}", wanted) == 0 &&
                text_find(NAMES("emu", "dut", "both"), *parameter) < 0)
                return false;
            parameter++;
        } else if (wanted != length || strncasecmp(pattern, path, length) != 0) {
            return false;
        }
        pattern += wanted;
        path += length;
    }
    return *pattern == '\0' && (*path == '\0' || strcmp(path, "/") == 0);
}

static bool takes(const struct route *route, const char *method, struct call *call)
{
    if (strcmp(route->method, strcmp(method, "HEAD") == 0 ? "GET" : method) == 0) {
        call->route = route;
        call->allow[0] = '\0';
        return true;
    }
    text_list_add(call->allow, sizeof(call->allow), route->method);
    return false;
}

int routes_find(struct call *call, const char *method, const char *path)
{
    for (size_t i = 0; i < COUNT_OF(routes); i++)
        if (matches(routes[i].path, path, call->parameters) && takes(&routes[i], method, call))
            return 0;
    if (!call->allow[0] && strncasecmp(path, "/api/", strlen("/api/")) == 0)
        return error_set_kind(&call->error, ERROR_NOT_FOUND,
                              "there is no route %.100s; " API "/openapi.json lists them", path);
    if (!call->allow[0] && takes(&files, method, call))
        return 0;
    return error_set_kind(&call->error, ERROR_NOT_ALLOWED, "%.100s takes %s, not %.16s", path,
                          call->allow, method);
}
