#include "lib/logfile/states.h"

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

enum state state_of(struct slice cell)
{
    unsigned seen = 0;

    if (!slice_has_letter(cell))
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
