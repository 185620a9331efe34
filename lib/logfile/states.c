#include "lib/logfile/states.h"

#define LONGEST_PREFIX 5 /* bytes, as in "Décharge" after a wrong code page */

/* Languages and makers put many things that start with D before "charge" to turn it round. */
static bool has_turning_prefix(const char *word)
{
    const char *stem = strstr(word, "ch");

    return word[0] == 'd' && stem && stem - word <= LONGEST_PREFIX && strncmp(word, "dcc", 3) != 0;
}

static enum state word_state(const char *word, bool first)
{
    const bool charges = word_within("charg chg chrg laden ladung carica carga 充电", word);

    if (word_within("disch dchg dchrg dschg entlad ontlad scaric descarg 放电", word) ||
        word_in("dch dis dsg dsc dsch ela entl ccd cpd", word) || (first && word_in("d", word)) ||
        (charges && has_turning_prefix(word)))
        return STATE_DISCHARGE;
    if (charges || word_in("cha lad ccc", word) || (first && word_in("c", word)))
        return STATE_CHARGE;
    if (word_in("rest resting pause paused pau idle ocv wait done full stop sto end finished off "
                "ruhe warten fertig ende 搁置 静置",
                word) ||
        (first && word_in("r o", word)))
        return STATE_REST;
    return STATE_UNKNOWN;
}

enum state state_of(struct slice cell)
{
    unsigned seen = 0;

    /* "D>C" names a program, and what is "not charging" may be discharging. */
    if (!slice_has_letter(cell) || word_in("dc cd dcd cdc", slice_fold(cell).text) ||
        word_within("notch noch nonch nichtlad keinelad", slice_fold(cell).text))
        return STATE_UNKNOWN;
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
