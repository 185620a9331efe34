#include "lib/logfile/describe.h"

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

static const char *unit_name(const struct layout *layout, enum logfile_role role)
{
    const struct column *column = &layout->column[role];

    if (role == LOGFILE_TIME && layout->time_is_clock)
        return column->two_parts && column->meaning.unit ? column->meaning.unit->name : "h:m:s";
    if (role == LOGFILE_TIME && !layout->time_is_number)
        return "date and time";
    return column->unit_from ? column->meaning.unit->name : NULL;
}

json_t *describe_log(const struct rows *rows, const struct direction *direction)
{
    static const char *const orders[] = {NULL, "dmy", "mdy", "ymd"};
    const struct layout *layout = &rows->layout;
    json_t *columns = json_object();
    bool comma = false;

    for (enum logfile_role role = 0; role < LOGFILE_FORMAT; role++) {
        const struct column *column = &layout->column[role];

        if (column->index < 0)
            continue;
        comma |= column->decimal == ',';
        json_object_set_new(columns, layout_role_name(role),
                            json_pack("{s:s, s:i, s:s*, s:s*}", "name", column->name.text, "number",
                                      column->index + 1, "unit", unit_name(layout, role),
                                      "unit_from", column->unit_from));
    }
    return json_pack("{s:s, s:s, s:s, s:o, s:o, s:s, s:s?, s:b, s:o}", "encoding",
                     rows->input.encoding, "separator", separator_name(layout->separator),
                     "decimal", comma ? "comma" : "point", "header_line",
                     layout->header_line ? json_integer(layout->header_line) : json_null(),
                     "columns", columns, "current", direction_name(direction), "date_order",
                     rows->calendar.started ? orders[rows->calendar.order] : NULL, "exported_run",
                     layout->exported, "warnings", notes_to_json(&rows->notes));
}
