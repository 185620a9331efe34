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
    (void)call;
    return (struct pack){0};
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

static int change_pack(struct call *call)
{
    struct pack_record record;

    if (load(call, search_path_id(call, "pack"), &record) < 0 ||
        record_change(&record, call->body, &call->error) < 0 || save(call, &record) < 0)
        return -1;
    return reply_pack(call, record.pack.id);
}

int put_pack(struct call *call)
{
    return one_at_a_time(call, change_pack);
}

static int remove_pack(struct call *call)
{
    const int64_t id = search_path_id(call, "pack");

    if (id < 0 || search_admit_deletion(call) < 0)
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
