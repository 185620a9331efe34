/* One query on a connection of its own, with its rows as JSON. */
#include <inttypes.h>

#include "daemon/storage/internal.h"

json_t *search_rows(struct store *store, const char *sql, const struct store_search *search,
                    row_view *view, struct error *error)
{
    sqlite3_stmt *select = NULL;
    json_t *rows = json_array();
    sqlite3 *db;

    dates_follow(store);
    if ((db = disk_open_reader(store, error)))
        select = sql_prepare(db, sql, SQL_VALUES(search->before_id, search->limit, search->pack_id),
                             error);
    if (select) {
        sqlite3_bind_text(select, 4, search->words, -1, SQLITE_STATIC);
        sqlite3_bind_double(select, 5, search->from_unix_s);
        sqlite3_bind_double(select, 6, search->before_unix_s);
    }
    while (select && sqlite3_step(select) == SQLITE_ROW) {
        /* SQLite has no checksums, so a row whose text was hit reads as well as any. */
        if (json_array_append_new(rows, view(select, store)) != 0)
            sql_mark_damage(store->path);
    }
    if (sql_finish(select, error) < 0) {
        json_decref(rows);
        rows = NULL;
    }
    sqlite3_close(db);
    return rows;
}

json_t *search_one(struct store *store, const char *sql, int64_t id, row_view *view,
                   const char *what, struct error *error)
{
    json_t *rows = search_rows(store, sql, &(struct store_search){.before_id = id}, view, error);
    json_t *row = json_incref(json_array_get(rows, 0));

    if (rows && !row)
        error_set_kind(error, ERROR_NOT_FOUND, "there is no %s %" PRId64, what, id);
    json_decref(rows);
    return row;
}
