#include "lib/logfile/registers.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "lib/logfile/number.h"
#include "lib/text/text.h"

#define MOST_DIGITS 8
#define SAMPLE_ROWS 2000
#define TELLING_CHANGES 3 /* small steps into the next ten, with no A to F on the way */

/* A cell read both ways; -1 where it cannot be. */
struct number {
    long hex, decimal;
    int digits;
    bool marked; /* as hex */
};

static bool find_name(const char *name, struct register_column *column)
{
    for (size_t i = 0; bq_chip_at(i); i++) {
        const struct bq_chip *chip = bq_chip_at(i);
        const struct bq_register *reg = is_letter(name[0]) ? setup_find_register(chip, name) : NULL;

        /* "ah" is an address too. */
        if (reg && reg->readable && strlen(name) > 2 &&
            (strcasecmp(name, reg->name) == 0 || reg->alias)) {
            *column = (struct register_column){.name = reg->name, .high = -1, .low = reg->id};
            return true;
        }
        for (const struct bq_word *word = chip->words; word < chip->words + chip->word_count;
             word++)
            if (strcasecmp(name, word->name) == 0) {
                *column = (struct register_column){
                    .name = word->name, .high = word->high, .low = word->low};
                return true;
            }
    }
    return false;
}

static bool cut_ending(char *text, const char *ending)
{
    const size_t length = strlen(text), size = strlen(ending);

    if (length <= size || strcmp(text + length - size, ending) != 0)
        return false;
    text[length - size] = '\0';
    return true;
}

static bool is_taken(const struct register_columns *all, const struct register_column *column)
{
    for (int i = 0; i < all->count; i++)
        if (all->columns[i].low == column->low && all->columns[i].high == column->high)
            return true;
    return false;
}

static int add_columns(struct register_columns *all, const struct record *names, const char *prefix,
                       enum logfile_base base, struct error *error)
{
    for (int i = 0; i < names->filled && all->count < REGISTERS_MAX_COLUMNS; i++) {
        struct slice_text name = slice_fold(names->cells[i]);
        const enum logfile_base stated = cut_ending(name.text, "hex")   ? LOGFILE_BASE_HEX
                                         : cut_ending(name.text, "dec") ? LOGFILE_BASE_DECIMAL
                                                                        : LOGFILE_BASE_DETECT;
        struct register_column *column = &all->columns[all->count];

        if (strncmp(name.text, prefix, strlen(prefix)) != 0 || slice_has(names->cells[i], '%') ||
            !find_name(name.text + strlen(prefix), column))
            continue;
        if (is_taken(all, column))
            return error_set(error, "line %lld has two columns for %s; remove one",
                             (long long)names->line, column->name);
        column->index = i;
        column->base = column->stated = base ? base : stated;
        all->count++;
    }
    return 0;
}

int registers_find(struct register_columns *all, const struct record *names,
                   const struct layout *layout, enum logfile_base base, struct error *error)
{
    static const char *const pins[] = {"srmv", "srminmv", "srmaxmv", "sbminv", "sbmaxv", NULL};
    char list[200] = "";

    all->exported = layout->exported;
    all->decimal = layout->column[LOGFILE_CURRENT].decimal;
    for (int pin = 0; pin < LOGFILE_PIN_COUNT; pin++)
        all->pin_index[pin] = -1;
    for (int i = 0, pin; layout->exported && i < names->filled; i++)
        if ((pin = text_find(pins, slice_fold(names->cells[i]).text)) >= 0)
            all->pin_index[pin] = i;
    if (layout->exported)
        base = LOGFILE_BASE_DECIMAL;
    if (layout->header_line && (add_columns(all, names, "dut", base, error) < 0 ||
                                (!all->count && add_columns(all, names, "", base, error) < 0)))
        return -1;
    if (all->count)
        return 0;
    for (int i = 0; i < names->filled; i++)
        text_list_add(list, sizeof(list), slice_show(names->cells[i]).text);
    return error_set(error,
                     "no column holds a register of the chip; name them as the data sheet does "
                     "(NACH, NACL, FLGS1, LMD) or as an export does (dut_NACH). Line %lld has %s",
                     (long long)names->line, list);
}

bool registers_have_column(const struct register_columns *all, int index)
{
    for (int i = 0; i < all->count; i++)
        if (all->columns[i].index == index)
            return true;
    return false;
}

static struct number read_number(struct slice cell)
{
    struct number number = {.marked = slice_take(&cell, "0x") || slice_take(&cell, "0X") ||
                                      slice_take(&cell, "$")};

    if (!number.marked && !slice_empty(cell) && (cell.end[-1] | 0x20) == 'h') {
        number.marked = true;
        cell.end--;
    }
    /* A column with a hole in it comes out of pandas or a spreadsheet as 86.0. */
    if (!number.marked && slice_length(cell) > 2 && cell.end[-1] == '0' &&
        (cell.end[-2] == '.' || cell.end[-2] == ','))
        cell.end -= 2;
    for (; cell.at < cell.end && number.digits < MOST_DIGITS - 1; cell.at++, number.digits++) {
        const int letter = *cell.at | 0x20;

        if (!is_digit(*cell.at) && (letter < 'a' || letter > 'f'))
            break;
        number.hex = number.hex * 16 + (is_digit(*cell.at) ? *cell.at - '0' : letter - 'a' + 10);
        number.decimal = is_digit(*cell.at) && number.decimal >= 0 && !number.marked
                             ? number.decimal * 10 + (*cell.at - '0')
                             : -1;
    }
    if (cell.at < cell.end || number.digits == 0)
        number.hex = number.decimal = -1;
    return number;
}

static long most_of(const struct register_column *column)
{
    return column->high < 0 ? UINT8_MAX : UINT16_MAX;
}

static void learn(struct register_column *column, struct slice cell, const struct number *number)
{
    const bool as_hex = number->hex >= 0 && number->hex <= most_of(column);
    const bool as_decimal = number->decimal >= 0 && number->decimal <= most_of(column);

    if (number->marked || (!as_hex && !as_decimal))
        return;
    column->letters |= !as_decimal && number->decimal < 0;
    column->too_long |= !as_hex;
    column->padded |= *cell.at == '0' && number->digits == (column->high < 0 ? 2 : 4);
    column->above_nine |= number->decimal > 9;
    column->changes += number->decimal != column->last && column->changes < TELLING_CHANGES &&
                       labs(number->decimal - column->last) < 10 &&
                       number->decimal / 10 != column->last / 10;
    column->last = number->decimal;
}

static enum logfile_base own_base(const struct register_column *column)
{
    if (column->stated)
        return column->stated;
    if (column->letters)
        return LOGFILE_BASE_HEX;
    return column->too_long || column->changes >= TELLING_CHANGES ? LOGFILE_BASE_DECIMAL
                                                                  : LOGFILE_BASE_DETECT;
}

/* A column that shows nothing is written like the others, if they all agree. */
static enum logfile_base base_of(const struct register_columns *all,
                                 const struct register_column *column)
{
    unsigned seen = 0;

    if (own_base(column))
        return own_base(column);
    for (int i = 0; i < all->count; i++)
        seen |= 1U << own_base(&all->columns[i]);
    if (column->padded && seen >> LOGFILE_BASE_DECIMAL != 1)
        return LOGFILE_BASE_HEX;
    for (int i = 0; i < all->count && seen <= 1; i++)
        seen |= (unsigned)all->columns[i].padded << LOGFILE_BASE_HEX;
    return seen >> LOGFILE_BASE_DECIMAL == 3 ? LOGFILE_BASE_DETECT
                                             : (enum logfile_base)(seen >> LOGFILE_BASE_DECIMAL);
}

void registers_sample(struct register_columns *all, struct cursor cursor, char separator,
                      struct record *record)
{
    for (int row = 0; row < SAMPLE_ROWS && record_read(&cursor, separator, record); row++)
        for (struct register_column *column = all->columns; column < all->columns + all->count;
             column++) {
            const struct slice cell = record_cell(record, column->index);
            const struct number number = read_number(cell);

            /* "CAC" in a header that comes again is no number. */
            if (slice_has_digit(record->text) &&
                strcasecmp(slice_show(cell).text, column->name) != 0)
                learn(column, cell, &number);
        }
    for (int i = 0; i < all->count; i++)
        all->columns[i].base = base_of(all, &all->columns[i]);
}

static void store(struct logfile_registers *chip, int id, long value)
{
    chip->registers.value[id] = (uint8_t)value;
    chip->present |= 1U << id;
}

static int ask_base(const struct register_column *column, const char *trouble, struct error *error)
{
    return error_set(error,
                     "the values of %s %s; give --register-base hex or --register-base decimal, or "
                     "write hex as 0x1A or 1Ah",
                     column->name, trouble);
}

static double read_pin(const struct register_columns *all, struct slice cell)
{
    struct slice suffix;
    double value = NAN;

    if (slice_empty(cell) || (!number_is_plain(cell, all->decimal, &value) &&
                              !number_parse(cell, all->decimal, &value, &suffix)))
        return NAN;
    return value;
}

/* A DQ line with no chip on it reads as all ones or all zeros. */
static bool is_no_answer(const struct logfile_registers *chip)
{
    unsigned any = 0, every = UINT8_MAX;

    for (uint32_t left = chip->present; left; left &= left - 1) {
        any |= chip->registers.value[__builtin_ctz(left)];
        every &= chip->registers.value[__builtin_ctz(left)];
    }
    return chip->present && (!any || every == UINT8_MAX);
}

int registers_read(struct register_columns *all, const struct record *record,
                   struct logfile_registers *chip, struct notes *notes, struct error *error)
{
    *chip = (struct logfile_registers){.present = 0};
    for (int pin = 0; pin < LOGFILE_PIN_COUNT; pin++)
        chip->pins[pin] = read_pin(all, record_cell(record, all->pin_index[pin]));
    for (struct register_column *column = all->columns; column < all->columns + all->count;
         column++) {
        const struct slice cell = record_cell(record, column->index);
        const struct number number = read_number(cell);
        const bool hex = number.marked || column->base == LOGFILE_BASE_HEX;
        const long value = hex ? number.hex : number.decimal;
        struct error *example;

        chip->columns |= 1U << column->low | (column->high >= 0 ? 1U << column->high : 0);
        learn(column, cell, &number);
        if (!column->stated &&
            (column->base == LOGFILE_BASE_HEX ? column->too_long : column->letters)) {
            ask_base(column, "look like decimal in one place and like hex in another", error);
            return error_prefix(error, "line %lld", (long long)record->line);
        }
        /* A counter's own two registers go before a column for both. */
        if (value >= 0 && value <= most_of(column)) {
            if (column->high >= 0 && !(chip->present >> column->high & 1))
                store(chip, column->high, value >> 8);
            if (column->high < 0 || !(chip->present >> column->low & 1))
                store(chip, column->low, value & UINT8_MAX);
        } else if (!slice_empty(cell) &&
                   (example = notes_count(notes, NOTE_NO_REGISTER, record->line))) {
            error_set(example, "%s is '%.20s'", column->name, slice_show(cell).text);
        }
    }
    if (!all->exported && is_no_answer(chip)) {
        notes_count(notes, NOTE_NO_ANSWER, record->line);
        chip->present = 0;
    }
    return 0;
}

int registers_finish(const struct register_columns *all, struct error *error)
{
    for (const struct register_column *column = all->columns; column < all->columns + all->count;
         column++) {
        const enum logfile_base taken = column->base ? column->base : LOGFILE_BASE_DECIMAL;

        if (column->above_nine && base_of(all, column) != taken)
            return ask_base(column, "may be decimal or hex", error);
    }
    return 0;
}
