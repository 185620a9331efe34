#include "lib/logfile/describe.h"

#include <math.h>

#include "lib/logfile/formats.h"

static const char *separator_name(char separator)
{
    switch (separator) {
    case ',':
        return "comma";
    case ';':
        return "semicolon";
    case '\t':
        return "tab";
    case '|':
        return "bar";
    default:
        return "space";
    }
}

static struct slice_text unit_name(const struct layout *layout, enum logfile_role role)
{
    const struct column *column = &layout->column[role];
    const struct logfile_scale scale = column->meaning.scale;

    if (role == LOGFILE_TIME && layout->time_is_clock)
        return slice_show(slice_of(column->two_parts && scale.unit ? scale.unit->name : "h:m:s"));
    if (role == LOGFILE_TIME && !layout->time_is_number)
        return (struct slice_text){"date and time"};
    return column->unit_from ? unit_show(scale) : (struct slice_text){""};
}

static json_t *describe_column(const struct layout *layout, enum logfile_role role)
{
    static const char *const sources[] = {NULL,     "option", "header",  "cells",
                                          "format", "date",   "counter", "assumed"};
    const struct column *column = &layout->column[role];
    const struct slice_text unit = unit_name(layout, role);

    return json_pack("{s:s, s:i, s:s*, s:s*}", "name", column->name.text, "number",
                     column->index + 1, "unit", unit.text[0] ? unit.text : NULL, "unit_from",
                     sources[column->unit_from]);
}

static json_t *counted(const struct audit *audit, bool charge)
{
    const double mah = audit_counted_mah(audit, charge);

    return isnan(mah) ? json_null() : json_real(round(mah * 1e6) / 1e6);
}

json_t *describe_log(const struct timeline *line, const struct direction *direction,
                     const struct audit *audit)
{
    static const char *const orders[] = {NULL, "dmy", "mdy", "ymd"};
    const struct rows *rows = &line->rows;
    const struct layout *layout = &rows->layout;
    json_t *columns = json_object(), *chosen;
    bool comma = false;

    for (enum logfile_role role = 0; role < LOGFILE_FORMAT; role++) {
        if (!layout_has(layout, role))
            continue;
        comma |= layout->column[role].decimal == ',';
        json_object_set_new(columns, layout_role_name(role), describe_column(layout, role));
    }
    chosen = json_pack("{s:s, s:s, s:s, s:o, s:s?, s:o, s:s, s:s, s:s?, s:b}", "encoding",
                       rows->input.encoding, "separator", separator_name(layout->separator),
                       "decimal", comma ? "comma" : "point", "header_line",
                       layout->header_line ? json_integer(layout->header_line) : json_null(),
                       "format", layout->format ? layout->format->name : NULL, "columns", columns,
                       "current", direction_name(direction), "interval",
                       line->interval == LOGFILE_INTERVAL_BEFORE ? "before" : "after", "date_order",
                       rows->calendar.started ? orders[rows->calendar.order] : NULL, "exported_run",
                       layout->exported);
    json_object_set_new(chosen, "counted_charge_mah", counted(audit, true));
    json_object_set_new(chosen, "counted_discharge_mah", counted(audit, false));
    json_object_set_new(chosen, "settled", notes_findings(&rows->notes));
    json_object_set_new(chosen, "warnings", notes_warnings(&rows->notes));
    return chosen;
}
