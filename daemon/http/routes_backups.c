/* Routes for the backups of chips' registers. */
#include "daemon/http/search.h"
#include "daemon/json/fields.h"
#include "daemon/packs/backup.h"
#include "daemon/storage/packs.h"

static struct chip_access access_of(const struct call *call)
{
    const struct services *services = &call->server->services;

    return (struct chip_access){services->bench, services->store, call->lease_id, false};
}

int get_backups(struct call *call)
{
    struct store_search search;

    if (search_read_query(call, &search) < 0)
        return -1;
    return search_reply(call, "backups",
                        store_list_backups(access_of(call).store, &search, &call->error));
}

int delete_backup(struct call *call)
{
    const int64_t id = search_path_id(call, "backup");

    if (id < 0 || search_admit(call) < 0 ||
        store_delete_backup(access_of(call).store, id, &call->error) < 0)
        return -1;
    return reply_json(call, json_pack("{s:I}", "deleted", (json_int_t)id));
}

int post_backup(struct call *call)
{
    const struct chip_access access = access_of(call);
    struct reading reading;
    json_t *backup;
    int64_t id;

    if (reading_take(&access, &reading, &call->error) < 0 ||
        (id = backup_keep(&access, &reading, BACKUP_ON_REQUEST, &call->error)) < 0)
        return -1;
    backup = store_get_backup(access.store, id, &call->error);
    json_object_set_new(backup, "warning",
                        reading_warning(&reading, "back it up again before you cut its supply"));
    return reply_json(call, backup);
}

static int read_registers(const json_t *names, unsigned *registers, struct error *error)
{
    static const enum bq_register_id ids[] = {BQ_BATID, BQ_LMD, BQ_DMF, BQ_VTS};
    json_t *name;
    size_t i;

    *registers = names ? 0 : KEPT_REGISTERS;
    json_array_foreach (names, i, name) {
        const int index = choice_find(NAMES("BATID", "LMD", "DMF", "VTS"),
                                      json_is_string(name) ? json_string_value(name) : "", error);

        if (index < 0)
            return error_prefix(error, "registers");
        *registers |= 1U << ids[index];
    }
    return *registers ? 0 : error_set(error, "\"registers\" must be a list such as [\"BATID\"]");
}

int post_restore(struct call *call)
{
    const struct chip_access access = access_of(call);
    struct error failure;
    unsigned registers;
    int64_t id = 0;
    json_t *outcome;

    if (fields_check(call->body, NAMES("id", "registers"), &call->error) < 0 ||
        search_body_id(call, "id", &id) < 0 ||
        read_registers(field_get(call->body, "registers"), &registers, &call->error) < 0 ||
        search_admit(call) < 0)
        return -1;
    outcome = backup_restore(&access, id, registers, &call->error);
    call->unstored = outcome && store_flush(access.store, &failure) < 0;
    return reply_json(call, outcome);
}
