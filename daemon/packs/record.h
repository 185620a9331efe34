/* A pack's record: from users' JSON, and to the JSON that the store keeps and the API shows. */
#ifndef DAEMON_PACKS_RECORD_H
#define DAEMON_PACKS_RECORD_H

#include <jansson.h>

#include "lib/setup/pack.h"

#define NOTES_SIZE 4001

struct pack_record {
    struct pack pack;
    char notes[NOTES_SIZE];
};

/*
 * Changes what `body` names, and checks the whole. A record that is all zeros is a new one, of
 * which nothing that a limit depends on is guessed. Keys that only replies have are passed over.
 */
int record_change(struct pack_record *record, const json_t *body, struct error *error);
/* From a record as the store gave it. */
int record_load(struct pack_record *record, const json_t *stored, struct error *error);
/* A new object, without the id. */
json_t *record_view(const struct pack_record *record);

/* As field_text(), for the name of a pack or a run: one line that is not blank. */
int record_read_name(const json_t *body, char *name, size_t size, struct error *error);

#endif
