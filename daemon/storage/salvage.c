/*
 * Replacing a damaged store. The new one is whole on the disk before any file is moved, so a kill
 * at any moment leaves either the damaged store, or moves that the next start completes.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/settings/paths.h"
#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define BEING_SAVED "-saving"
#define SAVED "-saved"
#define SPARE "-copy"

/* The database goes last, for a folder that has one is complete. */
static const char *const endings[] = {"-wal", "-shm", "-journal", ""};

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static bool is_taken(const char *path, const char *kept)
{
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (exists(sql_side_file(kept, endings[i]).path) &&
            exists(sql_side_file(path, endings[i]).path))
            return true;
    return exists(kept);
}

/* The first folder damaged-N that has room for these files, and the database's path in it. */
static void choose_keep(const char *folder, const char *path, char keep[PATH_MAX],
                        char kept[PATH_MAX])
{
    unsigned number = 0;
    char name[32];

    do
        snprintf(name, sizeof(name), "damaged-%u", ++number);
    while (paths_join(keep, folder, name) && paths_join(kept, keep, DATABASE_NAME) &&
           is_taken(path, kept));
}

static void sync_folder(const char *folder)
{
    const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

int salvage_finish(const char *folder, struct error *error)
{
    char path[PATH_MAX], keep[PATH_MAX], kept[PATH_MAX];

    if (!paths_join(path, folder, DATABASE_NAME) || !exists(sql_side_file(path, SAVED).path))
        return 0;
    choose_keep(folder, path, keep, kept);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const struct side_file file = sql_side_file(path, endings[i]);

        if (exists(file.path) && (paths_make_folder(keep) != 0 ||
                                  rename(file.path, sql_side_file(kept, endings[i]).path) != 0))
            return error_set(error, "cannot move %s aside: %s", file.path, strerror(errno));
    }
    sync_folder(keep);
    unlink(sql_side_file(path, DAMAGE_MARK).path);
    if (rename(sql_side_file(path, SAVED).path, path) != 0)
        return error_set(error, "cannot replace %s: %s", path, strerror(errno));
    sync_folder(folder);
    return 1;
}

static void remove_database(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        unlink(sql_side_file(path, endings[i]).path);
    unlink(sql_side_file(path, DAMAGE_MARK).path);
}

static int note_outcome(sqlite3 *to, const char *keep, struct error *outcome, struct error *error)
{
    json_t *note;
    int result;

    error_prefix(outcome, "The store was damaged, and its files are kept in %s", keep);
    note = json_pack("{s:i, s:s}", "format", 1, "text", outcome->text);
    result = rows_write_json(to, "INSERT OR REPLACE INTO state VALUES ('" SALVAGE_KEY "', ?2)", 0,
                             note, error);
    json_decref(note);
    return result;
}

static int save(sqlite3 *from, const char *path, const char *keep, struct error *error)
{
    struct error outcome;
    sqlite3 *to;
    int result = sqlite3_open(path, &to) == SQLITE_OK ? 0 : sql_fail(to, error);

    /* No journal is needed, since a file that is not complete is thrown away. */
    if (result < 0 ||
        sql_run(to, "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = OFF", error) < 0 ||
        schema_migrate(to, 0, SCHEMA_FORMAT, error) < 0 || sql_run(to, "BEGIN", error) < 0 ||
        salvage_rows(from, to, &outcome, error) < 0 ||
        note_outcome(to, keep, &outcome, error) < 0 || sql_run(to, "COMMIT", error) < 0)
        result = -1;
    sqlite3_close(to);
    return result;
}

int salvage_store(const char *folder, struct error *error)
{
    char path[PATH_MAX], keep[PATH_MAX], kept[PATH_MAX];
    struct side_file saving, spare;
    sqlite3 *from;
    int result;

    paths_join(path, folder, DATABASE_NAME);
    choose_keep(folder, path, keep, kept);
    saving = sql_side_file(path, BEING_SAVED);
    spare = sql_side_file(path, SPARE);
    remove_database(saving.path);
    remove_database(spare.path);
    from = salvage_open_source(path, spare.path, error);
    result = from ? save(from, saving.path, keep, error) : -1;
    sqlite3_close(from);
    remove_database(spare.path);
    if (result == 0 && rename(saving.path, sql_side_file(path, SAVED).path) != 0)
        result = error_set(error, "cannot rename %s: %s", saving.path, strerror(errno));
    remove_database(saving.path);
    sync_folder(folder);
    return result < 0 ? -1 : salvage_finish(folder, error);
}
