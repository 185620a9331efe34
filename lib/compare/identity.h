/* Whether the chip is the one on record, on its straps, from one reading and no inputs. */
#ifndef LIB_COMPARE_IDENTITY_H
#define LIB_COMPARE_IDENTITY_H

#include "lib/compare/compare.h"
#include "lib/compare/terms.h"
#include "lib/health/casebook.h"

/* Whether `lmd` is the full count of some other level on one pin; if so, which. */
bool identity_other_strap(const struct terms *terms, int lmd, size_t *pin, enum bq_level *level);
/* The other chips that count at `ratio` times this one's rate on their usual straps; "" for none.
 */
struct phrase identity_by_rate(const struct terms *terms, double ratio);
/* Notes that the chip lacks the register, and which chips do. */
void identity_note_lacking(struct casebook *casebook, const struct terms *terms,
                           enum bq_register_id id);
/* Checks a reading's values for sense. With `just_reset`, no one can have written LMD. */
void identity_check(struct casebook *casebook, const struct terms *terms,
                    const struct compare_reading *reading, const struct written *written,
                    bool just_reset);

#endif
