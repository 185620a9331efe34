/* The columns that hold a chip's registers, in decimal or hex. */
#ifndef LIB_LOGFILE_REGISTERS_H
#define LIB_LOGFILE_REGISTERS_H

#include "lib/logfile/layout.h"

#define REGISTERS_MAX_COLUMNS (BQ_REGISTER_COUNT + 4)

struct register_column {
    int index;
    const char *name;
    int high, low;            /* enum bq_register_id; `high` is -1 but for a 16-bit counter */
    enum logfile_base base;   /* of its bare numbers */
    enum logfile_base stated; /* by an option or the header */
    /* What its bare numbers have shown. */
    bool letters, too_long, padded, above_nine;
    int changes;
    long last;
};

/* All zeros has none. */
struct register_columns {
    int count;
    int pin_index[LOGFILE_PIN_COUNT]; /* or -1 */
    char decimal;
    bool exported;
    struct register_column columns[REGISTERS_MAX_COLUMNS];
};

/* `names` is the header. An error if it has none. */
int registers_find(struct register_columns *all, const struct record *names,
                   const struct layout *layout, enum logfile_base base, struct error *error);
/* Settles the bases from the rows at `cursor`. `record` is overwritten. */
void registers_sample(struct register_columns *all, struct cursor cursor, char separator,
                      struct record *record);
bool registers_have_column(const struct register_columns *all, int index);
/* An empty cell is a register that was not read. */
int registers_read(struct register_columns *all, const struct record *record,
                   struct logfile_registers *chip, struct notes *notes, struct error *error);
/* After the last row: an error if nothing has shown the base. */
int registers_finish(const struct register_columns *all, struct error *error);

#endif
