#include "lib/logfile/guess.h"

#include "lib/logfile/lexicon.h"

#define LONGEST_WORD 16

enum sense {
    TIME,
    AMPS,
    VOLTS,
    CURRENT,
    VOLTAGE,
    TEMP,
    CAPACITY,
    AH,
    MAH,
    BATTERY,
    WHERE,
    INTO,
    OUT_OF,
    LEFT,
    RATING,
    UNKNOWN
};

#define HAS(senses, sense) ((senses) >> (sense)&1)

static const struct {
    const char *words;
} senses[] = {
    [TIME] = {"time zeit"},
    [AMPS] = {"amps amp amperes"},
    [VOLTS] = {"volts volt"},
    [CURRENT] = {"current strom"},
    [VOLTAGE] = {"voltage spannung"},
    [TEMP] = {"temp temperature temperatur temperatura"},
    [CAPACITY] = {"capacity cap kapazitat kapazitaet ladung"},
    [AH] = {"ah ahr"},
    [MAH] = {"mah"},
    [BATTERY] = {"pack battery batt bat akku total"},
    [WHERE] = {"avg average mean measured actual load bus output cell"},
    [INTO] = {"charge charging charged chg cha in lade geladen"},
    [OUT_OF] = {"discharge discharging discharged dchg dch dis out entlade entladen drawn used"},
    [LEFT] = {"rem remaining remain"},
    [RATING] = {"nominal rated design full spec specific dq wf loss error percent pct"},
};

LEXICON(known_words, senses, words)

/* Parts of words that mark a role, by enum logfile_role. */
static const char *const keywords[] = {"time zeit", "current strom", "voltage spannung", "temp"};
/* And those that mark something other than a measurement of the battery. */
static const char other_things[] =
    "set soll limit grenz max min range control target start end cutoff input eingang supply "
    "versorgung delta diff ripple density remain offset shunt sense balanc";
static const char surroundings[] = "ambient umgebung chamber kammer intern inttemp";

static bool is_capital(char c)
{
    return c >= 'A' && c <= 'Z';
}

/* A capital starts a word, as in "PackVolts", but not in "mAh" or "DChg". */
static uint64_t senses_of(struct slice name)
{
    uint64_t found = 0;

    for (const char *at = name.at; at < name.end;) {
        char word[LONGEST_WORD];
        size_t length = 0;
        uint64_t rows;

        if (!is_letter(*at)) {
            found |= (uint64_t)is_digit(*at++) << UNKNOWN;
            continue;
        }
        do {
            if (length < sizeof(word))
                word[length++] = (char)(*at | 0x20);
            at++;
        } while (at < name.end && is_letter(*at) &&
                 (!is_capital(*at) || is_capital(at[-1]) || (length == 1 && word[0] == 'm')));
        rows = lexicon_rows(known_words(), word, length);
        found |= rows ? rows : 1U << UNKNOWN;
    }
    return found;
}

/* Whether it counts is seen later, from its values. */
static struct meaning guess_counter(uint64_t found, const char *stem, struct logfile_scale scale)
{
    const bool out = HAS(found, OUT_OF) || word_within("disch entlad", stem);
    const bool in = HAS(found, INTO) && strcmp(stem, "charge") != 0;
    struct meaning meaning = {LOGFILE_COUNTER, RANK_LOOSE, scale, false};

    if (HAS(found, RATING) || (!HAS(found, LEFT) && word_within(other_things, stem)))
        return (struct meaning){.rank = RANK_NONE};
    /* A smart battery gives what remains in mAh. */
    if (!scale.unit && (HAS(found, MAH) || HAS(found, AH) || HAS(found, LEFT)))
        meaning.scale = unit_plain(unit_named(HAS(found, AH) ? "Ah" : "mAh"));
    if (in != out) {
        meaning.role = out ? LOGFILE_DISCHARGE_COUNTER : LOGFILE_COUNTER;
        meaning.rank = RANK_ONE_WAY;
    } else if (!HAS(found, UNKNOWN) && !HAS(found, LEFT) && !in) {
        meaning.rank = RANK_PLAIN;
    }
    return meaning;
}

static struct meaning guess_by_unit(uint64_t found, const char *stem, struct logfile_scale scale,
                                    bool marked)
{
    const enum logfile_role role = scale.unit->role;
    const bool electric = role == LOGFILE_CURRENT || role == LOGFILE_VOLTAGE;
    struct meaning meaning = {role, RANK_NONE, scale, false};

    if (unit_find(slice_of(stem)) == scale.unit)
        meaning.rank = RANK_SYMBOL;
    else if (role == LOGFILE_TIME && slice_has_digit(slice_of(stem)))
        meaning.rank = HAS(found, TIME) && marked ? RANK_GUESS : RANK_NONE;
    else if (word_within(surroundings, stem))
        meaning.rank = role == LOGFILE_TEMP ? RANK_UNIT_ONLY : RANK_NONE;
    else if (word_within(keywords[role], stem) ||
             (role == LOGFILE_VOLTAGE && found == 1 << BATTERY))
        meaning.rank = RANK_LOOSE;
    else if (electric && found && !(found & ~(1U << BATTERY | 1U << WHERE)))
        meaning.rank = RANK_GUESS;
    else if (electric && marked)
        meaning.rank = RANK_UNIT_ONLY;
    return meaning;
}

static struct meaning guess_by_words(uint64_t found, const char *stem)
{
    const uint64_t what = found & ~(1U << BATTERY | 1U << WHERE);
    struct meaning meaning = {LOGFILE_VOLTAGE, RANK_GUESS, unit_plain(NULL), false};

    if (HAS(found, TEMP)) {
        meaning.role = LOGFILE_TEMP;
        meaning.rank = word_within(surroundings, stem) ? RANK_NONE : RANK_GUESS;
    } else if (what == 1 << AMPS || what == 1 << CURRENT) {
        meaning.role = LOGFILE_CURRENT;
        meaning.scale.unit = HAS(found, AMPS) ? unit_named("A") : NULL;
    } else if (what == 1 << VOLTS || what == 1 << VOLTAGE) {
        meaning.rank = HAS(found, BATTERY) ? RANK_LOOSE : RANK_GUESS;
        meaning.scale.unit = HAS(found, VOLTS) ? unit_named("V") : NULL;
    } else {
        meaning.rank = RANK_NONE;
    }
    return meaning;
}

struct meaning guess_meaning(struct slice name, const char *stem, struct logfile_scale scale,
                             bool marked)
{
    const uint64_t found = senses_of(name);
    struct meaning meaning;

    if (scale.unit ? scale.unit->role == LOGFILE_COUNTER
                   : HAS(found, CAPACITY) || HAS(found, AH) || HAS(found, MAH))
        return guess_counter(found, stem, scale);
    meaning = scale.unit ? guess_by_unit(found, stem, scale, marked) : guess_by_words(found, stem);
    if (meaning.rank && word_within(other_things, stem))
        meaning.rank = RANK_NONE;
    return meaning;
}
