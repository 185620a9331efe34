/* Reads one line as a header. */
#include <string.h>
#include <strings.h>

#include "lib/logfile/layout.h"
#include "lib/text/text.h"

#define MOST_RIVALS 6

const char *layout_role_name(enum logfile_role role)
{
    static const char *const names[LOGFILE_ROLE_COUNT] = {
        "time",  "current",     "voltage",           "temp",      "counter",        "state",
        "date",  "discharge",   "discharge_counter", "step_time", "bqbench_format", "sense_mohm",
        "cells", "gauge_state", "simulated",         "pack_chip", "samples_lost",   "adc_instants"};

    return names[role];
}

int header_option_index(const char *option)
{
    long number;

    if (option[strspn(option, "0123456789")] || !text_to_long(option, &number) || number < 1 ||
        number > RECORD_MAX_CELLS)
        return -1;
    return (int)number - 1;
}

/* The exact name goes before one that differs in case, punctuation or unit. */
static int find_named(const struct record *names, const char *option)
{
    const int index = header_option_index(option);

    if (index >= 0)
        return index < names->count ? index : -1;
    for (int i = 0; i < names->filled; i++)
        if (strcmp(slice_show(names->cells[i]).text, option) == 0)
            return i;
    for (int i = 0; i < names->filled; i++)
        if (name_is(names->cells[i], option))
            return i;
    return -1;
}

/* When the list is full, as with a hundred cell voltages, a better name displaces the worst. */
static void add(struct header *header, const struct record *names, int index,
                struct meaning meaning)
{
    struct column *column = NULL;
    int rivals = 0;

    for (int i = 0; i < header->candidate_count; i++) {
        struct column *rival = &header->candidates[i];

        if (rival->meaning.role == meaning.role) {
            rivals++;
            if (!column || rival->meaning.rank <= column->meaning.rank)
                column = rival;
        }
    }
    if (rivals < MOST_RIVALS && header->candidate_count < LAYOUT_MAX_CANDIDATES)
        column = &header->candidates[header->candidate_count++];
    else if (!column || column->meaning.rank >= meaning.rank)
        return;
    *column = (struct column){
        .index = index, .name = slice_show(names->cells[index]), .meaning = meaning};
}

bool header_has(const struct header *header, enum logfile_role role)
{
    for (int i = 0; i < header->candidate_count; i++) {
        const enum logfile_role found = header->candidates[i].meaning.role;

        if (found == role || (role == LOGFILE_CURRENT && found == LOGFILE_DISCHARGE))
            return true;
    }
    return false;
}

/* Where nothing else is the time, "T" is, as in a header that is all capitals. */
static void take_capital_t(struct header *header)
{
    for (int i = 0; i < header->candidate_count && !header_has(header, LOGFILE_TIME); i++) {
        struct column *column = &header->candidates[i];

        if (strcmp(column->name.text, "T") == 0 && !column->meaning.scale.unit &&
            column->meaning.rank != RANK_OPTION)
            column->meaning.role = LOGFILE_TIME;
    }
}

bool header_read(const struct record *names, const struct record *units,
                 const struct logfile_options *options, struct header *header)
{
    const struct slice none = slice_of("");
    int named[LOGFILE_ROLE_COUNT];

    header->line = names->line;
    header->width = names->filled;
    header->candidate_count = header->indent = 0;
    while (header->indent < names->filled && slice_empty(names->cells[header->indent]))
        header->indent++;
    for (int role = 0; role < LOGFILE_ROLE_COUNT; role++) {
        const char *option = options->column[role];
        const int i = option[0] && strcasecmp(option, "none") != 0 ? find_named(names, option) : -1;

        named[role] = i;
        if (i >= 0)
            add(header, names, i,
                name_meaning_as(names->cells[i], units ? record_cell(units, i) : none,
                                (enum logfile_role)role));
    }
    for (int i = 0; i < names->filled; i++) {
        struct meaning meaning;
        bool taken = false;

        if (!slice_has_letter(names->cells[i]))
            continue;
        meaning = name_meaning(names->cells[i], units ? record_cell(units, i) : none);
        for (int role = 0; role < LOGFILE_ROLE_COUNT; role++)
            taken |= named[role] == i;
        /* Other times stay, below the one that was named, to be held against it. */
        if (meaning.rank && !taken &&
            (!options->column[unit_quantity(meaning.role)][0] ||
             (meaning.role == LOGFILE_TIME && named[LOGFILE_TIME] >= 0)))
            add(header, names, i, meaning);
    }
    if (!options->column[LOGFILE_TIME][0])
        take_capital_t(header);
    return header_has(header, LOGFILE_TIME) && header_has(header, LOGFILE_CURRENT);
}

bool header_same(const struct header *a, const struct header *b)
{
    if (a->candidate_count != b->candidate_count)
        return false;
    for (int i = 0; i < a->candidate_count; i++)
        if (a->candidates[i].index != b->candidates[i].index ||
            strcmp(slice_fold(slice_of(a->candidates[i].name.text)).text,
                   slice_fold(slice_of(b->candidates[i].name.text)).text) != 0)
            return false;
    return true;
}

bool header_is_units(const struct header *header, const struct record *record)
{
    bool any = false;

    for (int i = 0; i < header->candidate_count; i++)
        any |= unit_find(record_cell(record, header->candidates[i].index)) != NULL;
    for (int i = 0; any && i < record->filled; i++) {
        const struct slice cell = record->cells[i];
        const struct meaning meaning = name_meaning(cell, slice_of(""));

        /* A number makes it a row of data, unless it is like "1/s"; a name makes it the header. */
        if (is_digit(slice_peek(cell)) && !memchr(cell.at, '/', slice_length(cell)))
            return false;
        if (meaning.rank && meaning.role <= LOGFILE_CURRENT && meaning.rank != RANK_CALENDAR &&
            !unit_find(cell))
            return false;
    }
    return any;
}
