/* Routes that only look at the bench as a whole. */
#include <stdlib.h>
#include <string.h>

#include "daemon/http/internal.h"
#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "hal/clock.h"

/* The status holds ages, so even that of an unchanged bench is made afresh this often. */
#define STATUS_REUSE_NS (20 * NS_PER_MS)

/* The files in openapi/, each as a string, and then an empty one. The build makes this. */
extern const unsigned char openapi_parts[];

void status_cache_free(struct status_cache *cache)
{
    if (cache->response)
        MHD_destroy_response(cache->response);
    free(cache->text);
    *cache = (struct status_cache){0};
}

const char *status_text(struct server *server)
{
    struct status_cache *cache = &server->status;
    const int64_t now_ns = clock_now_ns();
    struct snapshot now;

    if (cache->text && cache->sequence == bench_sequence(server->services.bench) &&
        now_ns - cache->made_ns < STATUS_REUSE_NS)
        return cache->text;
    status_cache_free(cache);
    bench_snapshot(server->services.bench, &now);
    *cache = (struct status_cache){now.sequence, now_ns, json_line(view_status(&now)), NULL};
    return cache->text;
}

/* The library counts a response's users, so one that is still being sent outlives the cache. */
int get_status(struct call *call)
{
    struct status_cache *cache = &call->server->status;
    const char *text = status_text(call->server);

    if (!cache->response && reply_text(call, text ? strdup(text) : NULL, "application/json") < 0)
        return -1;
    if (!cache->response)
        cache->response = call->response;
    call->response = cache->response;
    call->response_is_shared = true;
    return 0;
}

int get_health(struct call *call)
{
    struct snapshot now;

    call_snapshot(call, &now);
    if (!now.alive)
        return error_set_kind(&call->error, ERROR_BUSY, "sampling has stopped; restart the daemon");
    return reply_json(call, json_pack("{s:b}", "ok", true));
}

int get_openapi(struct call *call)
{
    json_t *document = json_object();

    for (const char *part = (const char *)openapi_parts; *part; part += strlen(part) + 1) {
        json_t *members = json_loads(part, 0, NULL);

        json_object_update_recursive(document, members);
        json_decref(members);
    }
    return reply_json(call, document);
}

static json_t *json_count(uint64_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *view_host(const struct dq_host_stats *stats)
{
    json_t *frames = json_object();

    for (int link = 0; link < DQ_LINK_COUNT; link++)
        json_object_set_new(frames, dq_link_name(link), json_count(stats->frames[link]));
    return json_members(
        MEMBERS({"realtime", json_boolean(stats->realtime)}, {"frames", frames},
                {"abandoned", json_count(stats->abandoned)},
                {"worst_latency_us", json_count(stats->worst_latency_us)},
                {"baud", stats->baud ? json_count(stats->baud) : json_null()},
                {"echo_us", stats->echo_us ? json_count(stats->echo_us) : json_null()}));
}

static json_t *view_slave(const struct dq_slave_stats *stats)
{
    return json_pack("{s:b, s:o, s:o, s:o}", "realtime", stats->realtime, "reads",
                     json_count(stats->reads), "writes", json_count(stats->writes), "abandoned",
                     json_count(stats->abandoned));
}

static json_t *view_adc(const struct sampler_status *adc)
{
    return json_members(MEMBERS(
        {"realtime", json_boolean(adc->realtime)}, {"sr_step_uv", json_rounded(adc->sr_step_uv, 3)},
        {"samples", json_count(adc->samples)}, {"corrupt_frames", json_count(adc->corrupt_frames)},
        {"brownouts", json_count(adc->brownouts)}, {"losses", json_count(adc->losses)}));
}

json_t *diagnostics_view(const struct call *call)
{
    const struct services *services = &call->server->services;
    struct snapshot now;

    call_snapshot(call, &now);
    return json_members(MEMBERS(
        {"version", json_string(PACKAGE_VERSION)},
        {"libgpiod", json_string(gpio_library_version())}, {"problems", view_problems(&now)},
        {"adc", now.settings->source == SOURCE_ADC ? view_adc(&now.inputs.sampler) : json_null()},
        {"dq_host", now.dut.present ? view_host(&now.dut.stats) : json_null()},
        {"dq_slave", now.has_slave ? view_slave(&now.slave) : json_null()},
        {"store", json_pack("{s:b, s:o, s:f}", "persistent", now.store.persistent, "used_mb",
                            json_rounded(now.store.used_mb, 2), "max_mb", now.store.max_mb)},
        {"settings", settings_view(services->settings)}));
}

int get_diagnostics(struct call *call)
{
    return reply_json(call, diagnostics_view(call));
}

int get_event_log(struct call *call)
{
    struct event event = {0};
    double after = 0;
    json_t *list;

    if (call_query_number(call, "after", 0, MAX_ID, &after) < 0)
        return -1;
    list = json_array();
    event.id = (int64_t)after;
    while (json_array_size(list) < BENCH_EVENTS_KEPT &&
           bench_events(call->server->services.bench, event.id, &event, 1))
        json_array_append_new(list, event_view(&event));
    return reply_json(call, json_pack("{s:o}", "events", list));
}

int get_totals(struct call *call)
{
    struct chart_range range;

    if (call_query_range(call, &range) < 0)
        return -1;
    return reply_json(call, bench_totals(call->server->services.bench, range));
}

int get_history(struct call *call)
{
    struct chart_range range;

    if (call_query_range(call, &range) < 0)
        return -1;
    return reply_json(call, bench_history(call->server->services.bench, range));
}
