/* Routes for packs' records, and for the pack on the bench. */
#include <inttypes.h>
#include <math.h>

#include "daemon/http/search.h"
#include "daemon/json/fields.h"
#include "daemon/packs/modules.h"
#include "daemon/packs/record.h"
#include "daemon/storage/packs.h"

/* Held from reading a record to changing it or the bench, so that the two never differ. */
static pthread_mutex_t changing = PTHREAD_MUTEX_INITIALIZER;

static int one_at_a_time(struct call *call, route_handler *handle)
{
    int result;

    pthread_mutex_lock(&changing);
    result = handle(call);
    pthread_mutex_unlock(&changing);
    return result;
}

static struct store *store_of(const struct call *call)
{
    return call->server->services.store;
}

static struct pack on_bench(const struct call *call)
{
    struct snapshot now;

    call_snapshot(call, &now);
    return now.pack;
}

static json_t *mark_on_bench(json_t *pack, int64_t id)
{
    json_object_set_new(pack, "on_bench",
                        json_boolean(json_integer_value(json_object_get(pack, "id")) == id));
    return pack;
}

static int reply_pack(struct call *call, int64_t id)
{
    return reply_json(
        call, mark_on_bench(store_get_pack(store_of(call), id, &call->error), on_bench(call).id));
}

static int load(struct call *call, int64_t id, struct pack_record *record)
{
    json_t *stored = id < 0 ? NULL : store_get_pack(store_of(call), id, &call->error);
    const int result = stored ? record_load(record, stored, &call->error) : -1;

    json_decref(stored);
    return result;
}

static int64_t save(struct call *call, const struct pack_record *record)
{
    json_t *view = record_view(record);
    const int64_t id = store_put_pack(store_of(call), record->pack.id, view, &call->error);

    json_decref(view);
    return id;
}

static int put_on_bench(struct call *call, const struct pack *pack)
{
    return call_execute(call, &(struct command){.type = COMMAND_SET_PACK, .pack = *pack});
}

int get_packs(struct call *call)
{
    const int64_t id = on_bench(call).id;
    struct store_search search;
    json_t *packs, *pack;
    size_t index;

    if (search_read_query(call, &search) < 0)
        return -1;
    packs = store_list_packs(store_of(call), &search, &call->error);
    json_array_foreach (packs, index, pack)
        mark_on_bench(pack, id);
    return search_reply(call, "packs", packs);
}

int post_pack(struct call *call)
{
    struct pack_record record = {0};
    char location[48];
    int64_t id;

    if (record_change(&record, call->body, &call->error) < 0 || (id = save(call, &record)) < 0 ||
        reply_pack(call, id) < 0)
        return -1;
    snprintf(location, sizeof(location), API "/packs/%" PRId64, id);
    MHD_add_response_header(call->response, MHD_HTTP_HEADER_LOCATION, location);
    call->status = MHD_HTTP_CREATED;
    return 0;
}

int get_pack(struct call *call)
{
    const int64_t id = search_path_id(call, "pack");

    return id < 0 ? -1 : reply_pack(call, id);
}

/* Its name changes nothing on the bench, so a pack can be renamed in the middle of a charge. */
static bool is_physically_same(const struct pack *a, const struct pack *b)
{
    return pack_has_gauge(a, b->chip, &b->straps) && a->chemistry == b->chemistry &&
           a->wiring.cells == b->wiring.cells && a->wiring.sense_mohm == b->wiring.sense_mohm &&
           (a->capacity_mah == b->capacity_mah ||
            (isnan(a->capacity_mah) && isnan(b->capacity_mah)));
}

static int change_pack(struct call *call)
{
    const struct pack before = on_bench(call);
    struct pack_record record;
    bool moves_bench;

    if (load(call, search_path_id(call, "pack"), &record) < 0 ||
        record_change(&record, call->body, &call->error) < 0)
        return -1;
    moves_bench = before.id == record.pack.id && !is_physically_same(&before, &record.pack);
    if (moves_bench && put_on_bench(call, &record.pack) < 0)
        return error_prefix(&call->error, "this pack is on the bench");
    if (save(call, &record) >= 0) {
        struct command rename = {.type = COMMAND_NAME_PACK, .pack = record.pack};

        return call_execute(call, &rename) < 0 ? -1 : reply_pack(call, record.pack.id);
    }
    if (moves_bench) {
        const struct error failure = call->error;

        put_on_bench(call, &before);
        call->error = failure;
    }
    return -1;
}

int put_pack(struct call *call)
{
    return one_at_a_time(call, change_pack);
}

static int remove_pack(struct call *call)
{
    const int64_t id = search_path_id(call, "pack");

    if (id < 0 || search_admit(call) < 0)
        return -1;
    if (id == on_bench(call).id)
        return error_set_kind(&call->error, ERROR_CONFLICT,
                              "pack %" PRId64 " is on the bench; take it off first", id);
    if (store_delete_pack(store_of(call), id, &call->error) < 0)
        return -1;
    return reply_json(call, json_pack("{s:I}", "deleted", (json_int_t)id));
}

int delete_pack(struct call *call)
{
    return one_at_a_time(call, remove_pack);
}

int get_pack_history(struct call *call)
{
    struct pack_record record;

    if (load(call, search_path_id(call, "pack"), &record) < 0)
        return -1;
    return search_reply(call, "points",
                        store_get_capacities(store_of(call), record.pack.id, &call->error));
}

int get_modules(struct call *call)
{
    return search_reply(call, "modules", modules_view());
}

/* The bench says what is on it, even if the store has lost the record. */
int get_bench_pack(struct call *call)
{
    const struct pack_record record = {.pack = on_bench(call)};
    struct error ignored;
    json_t *view = record.pack.id ? store_get_pack(store_of(call), record.pack.id, &ignored) : NULL;

    if (!view) {
        view = record_view(&record);
        json_object_update_new(
            view, json_pack("{s:o, s:n, s:n}", "id",
                            record.pack.id ? json_integer(record.pack.id) : json_null(),
                            "run_count", "last_run_at"));
    }
    return reply_json(call, mark_on_bench(view, record.pack.id));
}

static int choose_pack(struct call *call)
{
    struct pack_record record = {0};
    int64_t id = 0;

    if (fields_check(call->body, NAMES("id"), &call->error) < 0 ||
        field_required(search_body_id(call, "id", &id), "id", &call->error) < 0 ||
        (id != 0 && load(call, id, &record) < 0) || put_on_bench(call, &record.pack) < 0)
        return -1;
    return get_bench_pack(call);
}

int put_bench_pack(struct call *call)
{
    return one_at_a_time(call, choose_pack);
}
