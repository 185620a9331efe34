#include "lib/logfile/names.h"

#include <string.h>
#include <strings.h>

#include "lib/text/text.h"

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
     "programtime cumulativetime gesamtzeit testzeit laufzeit programmzeit progzeit messzeit "
     "versuchszeit testdauer 总时间 测试时间"},
    {LOGFILE_TIME, RANK_BEST, true, "test total"},
    {LOGFILE_TIME, RANK_PLAIN, false, "time zeit temps tiempo tijd 时间"},
    {LOGFILE_TIME, RANK_SYMBOL, true, "t"},
    {LOGFILE_TIME, RANK_CALENDAR, false,
     "timestamp datetime dateandtime date datum datumzeit datumuhrzeit datumunduhrzeit uhrzeit "
     "zeitstempel zeitpunkt dpttime realtime absolutetime abstime systemtime systime clock "
     "clocktime timeofday localtime unixtime epoch epochtime utc timeutc 绝对时间 日期"},
    {LOGFILE_TIME, RANK_LOOSE, false, "relativetime reltime duration dauer uptime"},
    {LOGFILE_TIME, RANK_STEP_TIME, false, "steptime schrittzeit schrittdauer timeinstep cycletime"},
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
    {LOGFILE_VOLTAGE, RANK_LOOSE, false, "cellvoltage vcell ucell zellspannung zellenspannung"},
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
};

/* Words that mark a role within a longer name, by enum logfile_role. */
static const char *const keywords[] = {"time zeit", "current strom", "voltage spannung", "temp"};
/* Words that mark something other than a measurement of the battery. */
static const char other_things[] =
    "set soll limit grenz max min range control target start end cutoff input eingang supply "
    "versorgung delta diff ripple density remain offset shunt sense balanc";

struct split_name {
    struct slice_text stem;
    const struct logfile_unit *unit;
    bool marked; /* brackets, a slash or a row of its own show that a unit is meant */
};

static bool has_letter(struct slice text)
{
    for (; text.at < text.end; text.at++)
        if (is_letter(*text.at) || (unsigned char)*text.at >= 0x80)
            return true;
    return false;
}

/* Where the last bracket opens, or NULL. */
static const char *find_bracket(struct slice name)
{
    for (const char *at = name.end - 1; at > name.at; at--)
        if (*at == '(' || *at == '[' || *at == '{')
            return at;
    return NULL;
}

static struct split_name split(struct slice name, struct slice unit_below)
{
    struct split_name parts = {.unit = NULL};
    const char *cut = slice_empty(name) ? NULL : find_bracket(name);

    if (cut) {
        struct slice inside = {cut + 1, name.end};

        slice_take(&inside, "in ");
        parts.unit = unit_find(inside);
        parts.marked = has_letter(inside);
        name.end = cut;
    }
    /* Else the longest ending that is a unit, as in "temp_deg_C". */
    for (cut = name.at; !parts.unit && cut < name.end; cut++) {
        if (cut > name.at && strchr(" _/,-.", *cut) &&
            (parts.unit = unit_find((struct slice){cut + 1, name.end}))) {
            parts.marked = *cut == '/';
            name = slice_trim((struct slice){name.at, cut});
            if (slice_length(name) > 3 && strchr(" _", name.end[-3]) &&
                strncasecmp(name.end - 2, "in", 2) == 0)
                name.end -= 3;
        }
    }
    if (!parts.unit && has_letter(unit_below)) {
        parts.unit = unit_find(unit_below);
        parts.marked = true;
    }
    parts.stem = slice_fold(name);
    return parts;
}

static struct meaning look_up(const struct split_name *parts)
{
    struct slice_text unnumbered = parts->stem;

    for (size_t end = strlen(unnumbered.text); end > 0 && is_digit(unnumbered.text[end - 1]);)
        unnumbered.text[--end] = '\0';
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const enum logfile_role role = known[i].role;
        const enum logfile_role quantity = role == LOGFILE_DISCHARGE ? LOGFILE_CURRENT : role;

        if ((parts->unit ? parts->unit->role == quantity : !known[i].needs_unit) &&
            word_in(known[i].names, role == LOGFILE_TIME ? parts->stem.text : unnumbered.text))
            return (struct meaning){role, known[i].rank, parts->unit,
                                    parts->marked && !parts->unit};
    }
    return (struct meaning){.rank = RANK_NONE};
}

/* Names with no unit set apart: "Amps", "CurrentmA", "t" and "T". */
static struct meaning look_up_bare(struct slice name, const struct split_name *parts)
{
    const char *stem = parts->stem.text;
    const struct logfile_unit *unit = unit_find(slice_of(stem));

    if (strcmp(stem, "t") == 0)
        return (struct meaning){memchr(name.at, 'T', slice_length(name)) ? LOGFILE_TEMP
                                                                         : LOGFILE_TIME,
                                RANK_SYMBOL, NULL, parts->marked};
    if (unit && !word_in("m min d day tag f k c", stem))
        return (struct meaning){unit->role, strlen(stem) > 2 ? RANK_SYMBOL : RANK_LOOSE, unit,
                                false};
    for (size_t length = strlen(stem); length-- > SHORTEST_GLUED_NAME;) {
        struct split_name glued = {parts->stem, unit_find(slice_of(stem + length)), false};
        struct meaning meaning;

        glued.stem.text[length] = '\0';
        if (glued.unit && (meaning = look_up(&glued)).rank)
            return meaning;
    }
    return (struct meaning){.rank = RANK_NONE};
}

struct meaning name_meaning(struct slice name, struct slice unit_below)
{
    struct meaning meaning = {.rank = RANK_NONE};
    struct split_name parts;

    if (slice_length(name) >= SLICE_TEXT_SIZE || !has_letter(name))
        return meaning;
    parts = split(name, unit_below);
    meaning = look_up(&parts);
    if (meaning.rank)
        return meaning;
    if (!parts.unit)
        return look_up_bare(name, &parts);
    if (word_within(other_things, parts.stem.text))
        return meaning;
    meaning = (struct meaning){parts.unit->role, RANK_NONE, parts.unit, false};
    if (unit_find(slice_of(parts.stem.text)) == parts.unit)
        meaning.rank = RANK_SYMBOL;
    else if (meaning.role == LOGFILE_TIME && slice_has_digit(slice_of(parts.stem.text)))
        meaning.rank = RANK_NONE;
    else if (word_within("ambient umgebung chamber kammer intern inttemp", parts.stem.text))
        meaning.rank = meaning.role == LOGFILE_TEMP ? RANK_UNIT_ONLY : RANK_NONE;
    else if (word_within(keywords[meaning.role], parts.stem.text))
        meaning.rank = RANK_LOOSE;
    else if (parts.marked && (meaning.role == LOGFILE_CURRENT || meaning.role == LOGFILE_VOLTAGE))
        meaning.rank = RANK_UNIT_ONLY;
    return meaning;
}

struct meaning name_meaning_as(struct slice name, struct slice unit_below, enum logfile_role role)
{
    const struct meaning usual = name_meaning(name, unit_below);
    const struct split_name parts = split(name, unit_below);
    const struct logfile_unit *unit = usual.rank && usual.unit ? usual.unit : parts.unit;

    if (unit && unit->role == role)
        return (struct meaning){role, RANK_OPTION, unit, false};
    return (struct meaning){role, RANK_OPTION, NULL, parts.marked};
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

static enum state word_state(const char *word, bool first)
{
    if (word_within("disch dchg dchrg dischg entlad 放电", word) ||
        word_in("dch dis dsg dsch ela entl ccd cpd", word) || (first && word_in("d", word)))
        return STATE_DISCHARGE;
    if (word_within("charg chg chrg laden ladung 充电", word) || word_in("cha lad ccc", word) ||
        (first && word_in("c", word)))
        return STATE_CHARGE;
    if (word_in("rest resting pause paused pau idle ocv wait done full stop sto end finished off "
                "ruhe warten fertig ende 搁置 静置",
                word) ||
        (first && word_in("r o", word)))
        return STATE_REST;
    return STATE_UNKNOWN;
}

enum state name_state(struct slice cell)
{
    unsigned seen = 0;

    if (!has_letter(cell))
        return STATE_UNKNOWN;

    if (strcmp(slice_fold(cell).text, "notcharging") == 0)
        return STATE_REST;
    for (const char *at = cell.at; at < cell.end; at += at < cell.end) {
        struct slice word = {at, at};

        while (at < cell.end && (is_letter(*at) || (unsigned char)*at >= 0x80))
            word.end = ++at;
        /* In "C-rate", the letter is no state. */
        seen |= 1U << word_state(slice_fold(word).text,
                                 word.at == cell.at && (at == cell.end || *at != '-'));
    }
    if ((seen >> STATE_CHARGE & 1) != (seen >> STATE_DISCHARGE & 1))
        return seen >> STATE_CHARGE & 1 ? STATE_CHARGE : STATE_DISCHARGE;
    return seen >> STATE_REST == 1 ? STATE_REST : STATE_UNKNOWN;
}
