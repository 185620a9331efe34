/*
 * The store's packs, and the backups of their chips. Each is a JSON record, whose meaning is for
 * daemon/packs. All of these wait for the disk, and none is refused at the store's cap.
 */
#ifndef DAEMON_STORAGE_PACKS_H
#define DAEMON_STORAGE_PACKS_H

#include "daemon/storage/store.h"

/* A record has "name" and "notes". An `id` of 0 makes a new one. Returns the id, or -1. */
int64_t store_put_pack(struct store *store, int64_t id, const json_t *record, struct error *error);
/* Its backups go with it; its runs stay, with no pack. */
int store_delete_pack(struct store *store, int64_t id, struct error *error);
/* Each returns a new value, or NULL. A record gains "id", "run_count" and "last_run_at". */
json_t *store_get_pack(struct store *store, int64_t id, struct error *error);
json_t *store_list_packs(struct store *store, const struct store_search *search,
                         struct error *error);
/* The figures of each of its runs that measured a capacity, oldest first. */
json_t *store_get_capacities(struct store *store, int64_t id, struct error *error);

/* Returns the id, or -1. */
int64_t store_add_backup(struct store *store, int64_t pack_id, const json_t *record,
                         struct error *error);
int store_delete_backup(struct store *store, int64_t id, struct error *error);
/* Each returns a new value, or NULL. A record gains "id", "pack_id", "taken_at" and "age_s". */
json_t *store_get_backup(struct store *store, int64_t id, struct error *error);
json_t *store_list_backups(struct store *store, const struct store_search *search,
                           struct error *error);

#endif
