/* The columns in which an exported run carries the bench's setup and the gauge's state. */
#include <string.h>

#include "lib/logfile/number.h"
#include "lib/logfile/rows.h"
#include "lib/text/text.h"

#define STATE_PREFIX "bq:" /* keeps a spreadsheet from taking the hex for a number */
#define MOST_CELLS 1000

static bool read_positive(const struct layout *layout, const struct record *record,
                          enum logfile_role role, double *value)
{
    const char decimal = layout->column[LOGFILE_CURRENT].decimal;
    struct slice suffix;

    return number_parse(record_cell(record, layout->column[role].index), decimal, value, &suffix) &&
           slice_empty(suffix) && *value > 0 && *value < ROWS_MAX_VALUE;
}

static bool read_gauge(struct slice cell, struct bq_gauge *gauge)
{
    char hex[2 * BQ_STATE_SIZE + 1] = "";
    uint8_t bytes[BQ_STATE_SIZE];
    long size;

    if (!slice_take(&cell, STATE_PREFIX) || slice_length(cell) >= sizeof(hex))
        return false;
    memcpy(hex, cell.at, slice_length(cell));
    size = text_to_bytes(hex, bytes, sizeof(bytes));
    memset(gauge, 0, sizeof(*gauge));
    return size > 0 && bq_gauge_load(gauge, bytes, (size_t)size);
}

int export_read_setup(const struct layout *layout, const struct record *record,
                      struct logfile_setup *setup, struct error *error)
{
    const struct slice state = record_cell(record, layout->column[LOGFILE_GAUGE].index);
    const struct slice format = record_cell(record, layout->column[LOGFILE_FORMAT].index);
    struct slice simulated = record_cell(record, layout->column[LOGFILE_SIMULATED].index);
    const struct slice in_pack = record_cell(record, layout->column[LOGFILE_PACK_CHIP].index);
    double version, cells, number;

    if (slice_empty(format) && slice_empty(state))
        return 0;
    if (!read_positive(layout, record, LOGFILE_FORMAT, &version))
        return error_set(error, "bqbench_format is '%.20s', which is no version",
                         slice_show(format).text);
    if (version > LOGFILE_EXPORT_FORMAT)
        return error_set(error,
                         "this run was exported in format %g, and this bqbench reads up to format "
                         "%d; use a later release",
                         version, LOGFILE_EXPORT_FORMAT);
    if (!read_positive(layout, record, LOGFILE_SENSE, &setup->pack.sense_mohm) ||
        !read_positive(layout, record, LOGFILE_CELLS, &cells) || cells > MOST_CELLS ||
        cells != (int)cells)
        return error_set(error, "sense_mohm or cells is missing or damaged; export the run again");
    setup->pack.cells = (int)cells;
    setup->simulated = slice_take(&simulated, "inputs");
    slice_take(&simulated, "+");
    setup->chip_simulated = slice_take(&simulated, "dut");
    setup->instants = read_positive(layout, record, LOGFILE_INSTANTS, &number);
    setup->samples_lost =
        read_positive(layout, record, LOGFILE_SAMPLES_LOST, &number) ? (int64_t)number : 0;
    setup->pack_chip = NULL;
    if (!slice_empty(in_pack) &&
        !(setup->pack_chip = setup_find_chip(slice_show(in_pack).text, error)))
        return error_prefix(error, "pack_chip");
    if (!read_gauge(state, &setup->gauge))
        return error_set(error, "gauge_state is damaged, or from a later release; export the run "
                                "again, or remove the bqbench_format column to replay the inputs "
                                "alone");
    return 1;
}
