/*
 * A Pi has no clock until NTP answers. So the store keeps each moment as seconds since a boot, and
 * one date for each boot, which it corrects whenever the clock is set.
 */
#include <math.h>

#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define JUMP_S 1.0 /* less may be the time between reading the two clocks */

void dates_start(struct store *store)
{
    struct error error;
    sqlite3_stmt *select =
        sql_prepare(store->db, "SELECT began_unix_s FROM boots WHERE id = ?", NULL, 0, &error);

    clock_boot_id(store->boot);
    if (!store->boot[0]) {
        uint8_t bytes[16];

        sqlite3_randomness(sizeof(bytes), bytes);
        text_from_bytes(store->boot, bytes, sizeof(bytes));
    }
    store->booted_unix_s = NAN;
    if (select && sqlite3_bind_text(select, 1, store->boot, -1, SQLITE_STATIC) == SQLITE_OK &&
        sqlite3_step(select) == SQLITE_ROW && sqlite3_column_type(select, 0) != SQLITE_NULL)
        store->booted_unix_s = sqlite3_column_double(select, 0);
    sqlite3_finalize(select);
    dates_follow(store);
}

/* SQLite binds NAN as NULL. */
static int write_boot(struct store *store, const char *sql, double unix_s, struct error *error)
{
    sqlite3_stmt *statement = sql_prepare(store->db, sql, NULL, 0, error);

    if (statement) {
        sqlite3_bind_text(statement, 1, store->boot, -1, SQLITE_STATIC);
        sqlite3_bind_double(statement, 2, unix_s);
        sqlite3_step(statement);
    }
    return sql_finish(statement, error);
}

void dates_follow(struct store *store)
{
    const double booted_unix_s = clock_unix_s() - clock_boot_s();
    struct error error;

    if (fabs(booted_unix_s - store->booted_unix_s) < JUMP_S || !clock_is_set())
        return;
    pthread_mutex_lock(&store->db_lock);
    if (write_boot(store, "UPDATE boots SET began_unix_s = ?2 WHERE id = ?1", booted_unix_s,
                   &error) == 0)
        store->booted_unix_s = booted_unix_s;
    pthread_mutex_unlock(&store->db_lock);
}

int dates_bind_now(struct store *store, sqlite3_stmt *insert, int index, struct error *error)
{
    sqlite3_bind_text(insert, index, store->boot, -1, SQLITE_STATIC);
    sqlite3_bind_double(insert, index + 1, clock_boot_s());
    return write_boot(store, "INSERT OR IGNORE INTO boots VALUES (?1, ?2)", store->booted_unix_s,
                      error);
}
