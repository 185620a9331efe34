#include "lib/logfile/times.h"

#include <string.h>

#include "lib/logfile/units.h"
#include "lib/text/text.h"

#define MINUTE_US (60 * SECOND_US)
#define HOUR_US (60 * MINUTE_US)
#define MAX_DIGITS 6
#define CENTURY_PIVOT 70

static void skip(struct slice *text, const char *characters)
{
    while (slice_peek(*text) && strchr(characters, *text->at))
        text->at++;
}

/* Returns the number of digits, or 0 if there are none or too many. */
static int take_integer(struct slice *text, int *value)
{
    int digits = 0;

    for (*value = 0; is_digit(slice_peek(*text)); text->at++) {
        if (++digits > MAX_DIGITS)
            return 0;
        *value = *value * 10 + (*text->at - '0');
    }
    return digits;
}

/* Millionths, from the digits after a decimal mark; -1 if there is no mark. */
static int64_t take_fraction(struct slice *text)
{
    int64_t millionths = 0;

    if (!slice_take(text, ".") && !slice_take(text, ","))
        return -1;
    for (int64_t worth = SECOND_US / 10; is_digit(slice_peek(*text)); worth /= 10)
        millionths += (*text->at++ - '0') * worth;
    return millionths;
}

static struct slice take_word(struct slice *text)
{
    struct slice word = {text->at, text->at};

    while (is_letter(slice_peek(*text)) || (unsigned char)slice_peek(*text) >= 0x80)
        word.end = ++text->at;
    return word;
}

/* From 1, in English or German; 0 for any other word. */
static int month_number(struct slice word)
{
    static const char *const months[] = {"jan",     "feb",     "mar mrz mae", "apr",
                                         "may mai", "jun",     "jul",         "aug",
                                         "sep",     "oct okt", "nov",         "dec dez"};
    struct slice_text name = slice_fold(word);

    name.text[3] = '\0';
    for (size_t i = 0; i < COUNT_OF(months); i++)
        if (word_in(months[i], name.text))
            return (int)i + 1;
    return 0;
}

static void skip_weekday(struct slice *text)
{
    struct slice rest = *text;
    const struct slice word = take_word(&rest);

    if (!slice_empty(word) &&
        word_in("mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday "
                "sunday mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag "
                "sonntag",
                slice_fold(word).text)) {
        skip(&rest, "., ");
        *text = rest;
    }
}

static bool take_date(struct slice *text, struct date *date)
{
    int named = -1, first_digits = 0;
    char marks[2] = "";

    skip_weekday(text);
    for (int i = 0; i < 3; i++) {
        const struct slice word = take_word(text);

        if (slice_empty(word)) {
            const int digits = take_integer(text, &date->part[i]);

            if (digits == 0 || digits == 3 || digits > 4)
                return false;
            first_digits = i == 0 ? digits : first_digits;
        } else if (named >= 0 || i == 2 || !(date->part[i] = month_number(word))) {
            return false;
        } else {
            named = i;
        }
        if (i < 2) {
            marks[i] = slice_peek(*text);
            skip(text, "-/., ");
        }
    }
    if (named < 0 && (marks[0] != marks[1] || !marks[0] || !strchr("-/.", marks[0])))
        return false;
    if (first_digits == 4)
        date->order = LOGFILE_DATE_YMD;
    else if (named == 0)
        date->order = LOGFILE_DATE_MDY;
    else if (named == 1 || marks[0] == '.')
        date->order = LOGFILE_DATE_DMY;
    return true;
}

/* h:mm, m:ss.f, h:mm:ss.f, h:mm:ss:mmm or d:hh:mm:ss.f. */
static bool take_clock(struct slice *text, struct moment *moment)
{
    int part[4] = {0}, count = 0, digits;
    int64_t fraction;

    do {
        digits = take_integer(text, &part[count++]);
    } while (digits && count < 4 && slice_take(text, ":"));
    if (!digits || count < 2)
        return false;
    fraction = take_fraction(text);
    if (count == 4 && digits == 3 && fraction < 0) {
        fraction = part[--count] * INT64_C(1000);
    } else if (count == 4) {
        part[0] = part[0] * 24 + part[1];
        part[1] = part[2];
        part[2] = part[--count];
    }
    if (part[1] > 59 || part[2] > 60)
        return false;
    if (count == 2 && fraction >= 0)
        moment->clock_us = part[0] * MINUTE_US + part[1] * SECOND_US;
    else
        moment->clock_us = part[0] * HOUR_US + part[1] * MINUTE_US + part[2] * SECOND_US;
    moment->clock_us += fraction > 0 ? fraction : 0;
    moment->two_parts = count == 2 && fraction < 0;
    moment->has_clock = true;
    return true;
}

/* AM or PM, and a time zone. True if nothing else follows. */
static bool take_clock_suffix(struct slice text, struct moment *moment)
{
    int hours, minutes = 0, digits;
    bool west;

    for (skip(&text, " "); is_letter(slice_peek(text)); skip(&text, " ")) {
        const struct slice_text word = slice_fold(take_word(&text));

        if (word_in("am pm", word.text)) {
            if (moment->clock_us >= 13 * HOUR_US)
                return false;
            moment->clock_us %= 12 * HOUR_US;
            moment->clock_us += word.text[0] == 'p' ? 12 * HOUR_US : 0;
        } else if (!word_in("z utc gmt uhr h", word.text) &&
                   !(moment->has_date && strlen(word.text) <= 4)) {
            return false;
        }
        moment->two_parts = false;
    }
    west = slice_take(&text, "-");
    if (!west && !slice_take(&text, "+"))
        return slice_empty(text);
    digits = take_integer(&text, &hours);
    if (digits == 4) {
        minutes = hours % 100;
        hours /= 100;
    } else if (slice_take(&text, ":") && take_integer(&text, &minutes) != 2) {
        return false;
    }
    moment->clock_us += (west ? 1 : -1) * (hours * HOUR_US + minutes * MINUTE_US);
    return digits && hours < 24 && moment->has_date && slice_empty(text);
}

/* Terms such as "2 days," or "3m", then perhaps a clock reading; or "1.02:03:04". */
static bool parse_duration(struct slice text, struct moment *moment)
{
    int64_t total_us = 0;
    double last_scale = 2 * DAY_US;

    while (!slice_empty(text)) {
        struct slice rest = text;
        const struct logfile_unit *unit;
        int64_t fraction;
        int whole;

        if (take_clock(&rest, moment)) {
            moment->clock_us += total_us;
            moment->two_parts &= last_scale > DAY_US;
            return take_clock_suffix(rest, moment);
        }
        if (!take_integer(&text, &whole))
            return false;
        rest = text;
        skip(&rest, ".- ");
        if (last_scale > DAY_US && take_clock(&rest, moment) && !moment->two_parts) {
            moment->clock_us += whole * DAY_US;
            return slice_empty(rest);
        }
        fraction = take_fraction(&text);
        skip(&text, " ");
        unit = unit_find(take_word(&text));
        if (!unit || unit->role != LOGFILE_TIME || unit->scale >= last_scale)
            return false;
        last_scale = unit->scale;
        total_us += (int64_t)((whole + (fraction > 0 ? (double)fraction / 1e6 : 0)) * unit->scale);
        skip(&text, ", :");
    }
    *moment = (struct moment){.has_clock = true, .clock_us = total_us};
    return last_scale <= DAY_US;
}

bool moment_parse(struct slice text, struct moment *moment)
{
    struct slice rest = text;

    memset(moment, 0, sizeof(*moment));
    if (!take_date(&rest, &moment->date))
        return parse_duration(text, moment);
    moment->has_date = true;
    skip(&rest, "T_,- ");
    if (slice_empty(rest))
        return true;
    if (!take_clock(&rest, moment))
        return false;
    moment->two_parts = false;
    return take_clock_suffix(rest, moment);
}

bool date_to_days(const struct date *date, enum logfile_date_order order, int64_t *days)
{
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    static const int leap_days_to_1970 = 477;
    const int day = date->part[order == LOGFILE_DATE_DMY ? 0 : order == LOGFILE_DATE_MDY ? 1 : 2];
    const int month = date->part[order == LOGFILE_DATE_MDY ? 0 : 1];
    int year = date->part[order == LOGFILE_DATE_YMD ? 0 : 2];
    bool leap;

    if (year < 100)
        year += year < CENTURY_PIVOT ? 2000 : 1900;
    leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (month < 1 || month > 12 || day < 1 ||
        day > before[month] - before[month - 1] + (leap && month == 2))
        return false;
    *days = (year - 1970) * 365 + (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400 -
            leap_days_to_1970 + before[month - 1] + (leap && month > 2) + day - 1;
    return true;
}

enum logfile_date_order date_evident_order(const struct date *date)
{
    int64_t days;
    bool day_first;

    if (date->order)
        return date->order;
    day_first = date_to_days(date, LOGFILE_DATE_DMY, &days);
    if (day_first == date_to_days(date, LOGFILE_DATE_MDY, &days))
        return LOGFILE_DATE_DETECT;
    return day_first ? LOGFILE_DATE_DMY : LOGFILE_DATE_MDY;
}

static bool days_between(const struct date *first, const struct date *date,
                         enum logfile_date_order order, int64_t *days)
{
    int64_t start;

    /* A year in front is plain whatever the order of the other dates. */
    if (!date_to_days(first, first->order == LOGFILE_DATE_YMD ? first->order : order, &start) ||
        !date_to_days(date, date->order == LOGFILE_DATE_YMD ? date->order : order, days))
        return false;
    *days -= start;
    return true;
}

enum calendar_result calendar_days(struct calendar *calendar, const struct date *date,
                                   int64_t *days)
{
    if (!calendar->order)
        calendar->order = date_evident_order(date);
    if (!calendar->started) {
        if (!days_between(date, date, calendar->order ? calendar->order : LOGFILE_DATE_DMY, days))
            return CALENDAR_NO_SUCH_DATE;
        calendar->first = *date;
        calendar->started = true;
    }
    if (!calendar->order) {
        int64_t month_first;

        if (!days_between(&calendar->first, date, LOGFILE_DATE_DMY, days) ||
            !days_between(&calendar->first, date, LOGFILE_DATE_MDY, &month_first))
            return CALENDAR_NO_SUCH_DATE;
        if (*days == month_first)
            return CALENDAR_OK;
        if (*days != 1 && month_first != 1)
            return CALENDAR_AMBIGUOUS;
        calendar->order = *days == 1 ? LOGFILE_DATE_DMY : LOGFILE_DATE_MDY;
        calendar->inferred = true;
    }
    return days_between(&calendar->first, date, calendar->order, days) ? CALENDAR_OK
                                                                       : CALENDAR_NO_SUCH_DATE;
}
