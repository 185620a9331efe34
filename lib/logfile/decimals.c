/* Settles whether a column's points and commas are decimal marks or separate thousands. */
#include "lib/logfile/layout.h"
#include "lib/logfile/number.h"

static char evident_mark(unsigned marks)
{
    const unsigned sure = marks & (MARK_POINT | MARK_COMMA);

    return (char)(sure == MARK_POINT ? '.' : sure == MARK_COMMA ? ',' : 0);
}

/* No battery has thousands of volts or amperes, so in those units a mark is the decimal one. */
static unsigned marks_by_size(const struct column *column)
{
    const struct logfile_unit *unit = column->meaning.scale.unit;
    unsigned marks = 0;

    if (column->index < 0 || column->meaning.scale.times != 1 ||
        (unit != unit_named("V") && unit != unit_named("A") && unit != unit_named("Ah")))
        return 0;
    marks |= column->marks & MARK_POINT_OR_THOUSANDS ? MARK_POINT : 0;
    marks |= column->marks & MARK_COMMA_OR_THOUSANDS ? MARK_COMMA : 0;
    return marks;
}

/* The column's own cells count first, then the other columns', then the separator. */
int decimals_settle(struct choice *choice, struct column *column)
{
    const struct layout *layout = choice->layout;
    const unsigned own = column->marks, all = choice->sample->marks | own;
    const bool commas = all & MARK_COMMA_OR_THOUSANDS, points = all & MARK_POINT_OR_THOUSANDS;
    char *decimal = &column->decimal;

    if ((*decimal = choice->options->decimal) || (*decimal = evident_mark(own)) ||
        (*decimal = evident_mark(marks_by_size(column))))
        return 0;
    *decimal = evident_mark(all);
    if (!*decimal)
        *decimal = evident_mark(marks_by_size(&layout->column[LOGFILE_CURRENT]) |
                                marks_by_size(&layout->column[LOGFILE_VOLTAGE]));
    if (!*decimal && !commas && layout->separator == ',')
        *decimal = '.';
    if (!(own & (MARK_POINT_OR_THOUSANDS | MARK_COMMA_OR_THOUSANDS)))
        return 0;
    if (!*decimal && !points && layout->separator == ';') {
        *decimal = ',';
        error_set(notes_remark(choice->notes),
                  "the ',' in '%s' is taken as the decimal mark (see --decimal)",
                  column->name.text);
    }
    if (!*decimal)
        return error_set(choice->error,
                         "numbers such as 1%c234 in '%s' may have a decimal mark or a thousands "
                         "separator; give --decimal point or --decimal comma",
                         own & MARK_POINT_OR_THOUSANDS ? '.' : ',', column->name.text);
    if (own & (*decimal == '.' ? MARK_COMMA_OR_THOUSANDS : MARK_POINT_OR_THOUSANDS))
        error_set(notes_remark(choice->notes),
                  "the '%c' in '%s' is taken to separate thousands (see --decimal)",
                  *decimal == '.' ? ',' : '.', column->name.text);
    return 0;
}
