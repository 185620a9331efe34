#include "lib/logfile/names.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "lib/logfile/guess.h"
#include "lib/logfile/lexicon.h"
#include "lib/text/text.h"

#define LONGEST_ENDING 24
#define LONGEST_GLUED_NAME 24
#define SHORTEST_GLUED_NAME 4 /* "timems" is a time in ms, but "ima" may be anything */

/* Names as slice_fold() leaves them, without their unit. */
static const struct {
    enum logfile_role role;
    enum rank rank;
    bool needs_unit;
    const char *names;
} known[] = {
    {LOGFILE_TIME, RANK_BEST, false,
     "testtime totaltime totaltesttime runtime elapsedtime timeelapsed elapsed progtime "
     "programtime programduration cumulativetime gesamtzeit testzeit laufzeit programmzeit "
     "progzeit messzeit "
     "versuchszeit testdauer 总时间 测试时间"},
    {LOGFILE_TIME, RANK_BEST, true, "test total"},
    {LOGFILE_TIME, RANK_PLAIN, false, "time zeit temps tiempo tijd 时间"},
    {LOGFILE_TIME, RANK_SYMBOL, true, "t"},
    {LOGFILE_TIME, RANK_CALENDAR, false,
     "timestamp datetime dateandtime date datum datumzeit datumuhrzeit datumunduhrzeit uhrzeit "
     "zeitstempel zeitpunkt dpttime realtime absolutetime abstime systemtime systime clock "
     "clocktime timeofday localtime unixtime epoch epochtime utc timeutc 绝对时间 日期"},
    {LOGFILE_TIME, RANK_LOOSE, false, "relativetime reltime duration dauer uptime"},
    {LOGFILE_TIME, RANK_STEP_TIME, false,
     "steptime stepduration schrittzeit schrittdauer timeinstep cycletime"},
    {LOGFILE_TIME, RANK_STEP_TIME, true, "step tstep tset"},
    {LOGFILE_CURRENT, RANK_PLAIN, false,
     "current strom stromstarke stromstaerke batterycurrent packcurrent currentmeasured "
     "measuredcurrent akkustrom batteriestrom courant corriente corrente stroom 电流"},
    {LOGFILE_CURRENT, RANK_SYMBOL, false, "i cur curr ibat ibatt iakku icell ipack amperage"},
    {LOGFILE_CURRENT, RANK_ONE_WAY, false,
     "chargecurrent chargingcurrent currentcharge chgcurrent ichg icharge ladestrom"},
    {LOGFILE_DISCHARGE, RANK_ONE_WAY, false,
     "dischargecurrent dischargingcurrent currentdischarge dchgcurrent idis idischarge "
     "entladestrom"},
    {LOGFILE_VOLTAGE, RANK_PLAIN, false,
     "voltage spannung batteryvoltage packvoltage totalvoltage terminalvoltage voltagemeasured "
     "measuredvoltage akkuspannung batteriespannung gesamtspannung potential ecell tension "
     "voltaje tensione spanning 电压"},
    {LOGFILE_VOLTAGE, RANK_SYMBOL, false, "u vol vbat vbatt ubat ubatt uakku vpack upack ewe"},
    {LOGFILE_VOLTAGE, RANK_SYMBOL, true, "v e"},
    {LOGFILE_VOLTAGE, RANK_LOOSE, false,
     "vout uout cellvoltage vcell ucell zellspannung zellenspannung"},
    {LOGFILE_TEMP, RANK_BEST, false,
     "batterytemperature batterytemp batttemp battemp celltemperature celltemp packtemperature "
     "packtemp akkutemperatur akkutemp batterietemperatur surfacetemperature "
     "cellsurfacetemperature"},
    {LOGFILE_TEMP, RANK_PLAIN, false,
     "temperature temp temperatur temperatura temperaturet temperaturemeasured 温度"},
    {LOGFILE_TEMP, RANK_SYMBOL, false,
     "tbat tbatt tcell takku auxtemperature auxtemp logtemp exttemp tempext externaltemperature "
     "temperatureext temperaturextern tempextern exttemperature"},
    {LOGFILE_TEMP, RANK_SYMBOL, true, "t"},
    {LOGFILE_STATE, RANK_PLAIN, false,
     "state status mode md steptype stepname stepmode command direction zustand modus betriebsart "
     "richtung vorgang 状态 工步类型"},
    {LOGFILE_STATE, RANK_LOOSE, false,
     "type typ step schritt phase action aktion operation process program programm art workmode "
     "instructionname chargestate batterystate chargestatus batterystatus"},
    {LOGFILE_FORMAT, RANK_PLAIN, false, "bqbenchformat"},
    {LOGFILE_SENSE, RANK_PLAIN, false, "sensemohm"},
    {LOGFILE_CELLS, RANK_PLAIN, false, "cells"},
    {LOGFILE_GAUGE, RANK_PLAIN, false, "gaugestate"},
    {LOGFILE_SIMULATED, RANK_PLAIN, false, "simulated"},
    {LOGFILE_PACK_CHIP, RANK_PLAIN, false, "packchip"},
    {LOGFILE_SAMPLES_LOST, RANK_PLAIN, false, "sampleslost"},
    {LOGFILE_INSTANTS, RANK_PLAIN, false, "adcinstants"},
};

LEXICON(known_names, known, names)

struct split_name {
    struct slice words; /* the name without its unit */
    struct slice_text stem;
    struct logfile_scale scale;
    bool marked; /* brackets, a slash or a row of its own show that a unit is meant */
};

/* Where the last bracket opens, or NULL. */
static const char *find_bracket(struct slice name)
{
    for (const char *at = name.end - 1; at > name.at; at--)
        if (*at == '(' || *at == '[' || *at == '{')
            return at;
    return NULL;
}

/* "10 mA" and "0.1 K" are what loggers count in, but "5 A" and "10 A" name a range. */
static struct logfile_scale find_unit(struct slice text)
{
    const struct logfile_scale scale = unit_find_scaled(text);

    if (!scale.unit || scale.times == 1)
        return scale;
    if (fabs(log10(scale.times) - round(log10(scale.times))) < 1e-9 &&
        unit_size(scale) < unit_default(scale.unit->role)->scale)
        return scale;
    return unit_plain(NULL);
}

static struct split_name split(struct slice name, struct slice unit_below)
{
    struct split_name parts = {.scale = unit_plain(NULL)};
    const char *cut = slice_empty(name) ? NULL : find_bracket(name);
    const struct logfile_unit *whole;

    if (cut) {
        struct slice inside = {cut + 1, name.end};

        slice_take(&inside, "in ");
        parts.scale = find_unit(inside);
        parts.marked = slice_has_letter(inside);
        name.end = cut;
    }
    /* Else the longest ending that is a unit, as in "temp_deg_C"; but "Amp-hr" is not in hours. */
    whole = parts.scale.unit ? NULL : unit_find(name);
    if (whole && whole->role == LOGFILE_COUNTER)
        parts.scale = unit_plain(whole);
    cut = slice_length(name) > LONGEST_ENDING ? name.end - LONGEST_ENDING
                                              : name.at + !slice_empty(name);
    for (; !parts.scale.unit && cut < name.end; cut++) {
        if (*cut != ' ' && *cut != '_' && *cut != '#' && (*cut < ',' || *cut > '/'))
            continue;
        if ((parts.scale = unit_plain(unit_find((struct slice){cut + 1, name.end}))).unit) {
            parts.marked = *cut == '/' || *cut == '#';
            name = slice_trim((struct slice){name.at, cut});
            if (slice_length(name) > 3 && strchr(" _", name.end[-3]) &&
                strncasecmp(name.end - 2, "in", 2) == 0)
                name.end -= 3;
        }
    }
    if (!parts.scale.unit && slice_has_letter(unit_below)) {
        parts.scale = find_unit(unit_below);
        parts.marked = true;
    }
    parts.words = name;
    parts.stem = slice_fold(name);
    return parts;
}

static struct meaning look_up(const struct split_name *parts)
{
    const struct logfile_unit *unit = parts->scale.unit;
    const uint64_t exact = lexicon_rows(known_names(), parts->stem.text, strlen(parts->stem.text));
    size_t length = strlen(parts->stem.text);
    uint64_t unnumbered;

    while (length > 0 && is_digit(parts->stem.text[length - 1]))
        length--;
    unnumbered =
        parts->stem.text[length] ? lexicon_rows(known_names(), parts->stem.text, length) : exact;
    for (size_t i = 0; unnumbered >> i; i++) {
        const enum logfile_role role = known[i].role;

        if ((role == LOGFILE_TIME ? exact : unnumbered) >> i & 1 &&
            (unit ? unit->role == unit_quantity(role) : !known[i].needs_unit))
            return (struct meaning){role, known[i].rank, parts->scale, parts->marked && !unit};
    }
    return (struct meaning){.rank = RANK_NONE};
}

/* Names with no unit set apart: "Amps", "CurrentmA", "t" and "T". */
static struct meaning look_up_bare(struct slice name, const struct split_name *parts)
{
    const char *stem = parts->stem.text;
    const struct logfile_unit *unit = unit_find(slice_of(stem));

    if (stem[0] == 't' && !stem[1])
        return (struct meaning){slice_has(name, 'T') ? LOGFILE_TEMP : LOGFILE_TIME, RANK_SYMBOL,
                                unit_plain(NULL), parts->marked};
    if (unit && !word_in("m min d day tag f k c", stem))
        return (struct meaning){unit->role, strlen(stem) > 2 ? RANK_SYMBOL : RANK_LOOSE,
                                unit_plain(unit), false};
    for (size_t length = strnlen(stem, LONGEST_GLUED_NAME); length-- > SHORTEST_GLUED_NAME;) {
        struct split_name glued = {.stem = parts->stem};
        struct meaning meaning;

        if (!lexicon_rows(known_names(), stem, length - is_digit(stem[length - 1])))
            continue;
        glued.stem.text[length] = '\0';
        glued.scale = unit_plain(unit_find(slice_of(stem + length)));
        if (glued.scale.unit && (meaning = look_up(&glued)).rank)
            return meaning;
    }
    return (struct meaning){.rank = RANK_NONE};
}

struct meaning name_meaning(struct slice name, struct slice unit_below)
{
    struct meaning meaning = {.rank = RANK_NONE};
    struct split_name parts;

    if (slice_length(name) >= SLICE_TEXT_SIZE || !slice_has_letter(name))
        return meaning;
    parts = split(name, unit_below);
    meaning = look_up(&parts);
    if (!meaning.rank && !parts.scale.unit)
        meaning = look_up_bare(name, &parts);
    if (meaning.rank || (parts.marked && !parts.scale.unit) || slice_has(name, '%'))
        return meaning;
    return guess_meaning(parts.words, parts.stem.text, parts.scale, parts.marked);
}

struct meaning name_meaning_as(struct slice name, struct slice unit_below, enum logfile_role role)
{
    const struct meaning usual = name_meaning(name, unit_below);
    const struct split_name parts = split(name, unit_below);
    const struct logfile_scale scale = usual.rank && usual.scale.unit ? usual.scale : parts.scale;

    if (scale.unit && scale.unit->role == role)
        return (struct meaning){role, RANK_OPTION, scale, false};
    return (struct meaning){role, RANK_OPTION, unit_plain(NULL), parts.marked};
}

bool name_is(struct slice name, const char *wanted)
{
    const struct slice_text folded = slice_fold(slice_of(wanted));

    return folded.text[0] && (strcmp(slice_fold(name).text, folded.text) == 0 ||
                              strcmp(split(name, slice_of("")).stem.text, folded.text) == 0);
}

bool name_is_summary(struct slice cell)
{
    return is_letter(slice_peek(cell)) && slice_length(cell) <= strlen("Zusammenfassung:") &&
           word_in("total totals subtotal grandtotal sum summary mean average avg minimum maximum "
                   "summe gesamt mittelwert durchschnitt ergebnis zusammenfassung",
                   slice_fold(cell).text);
}
