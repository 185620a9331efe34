#include "lib/capture/vcd.h"

#include <math.h>
#include <strings.h>

#include "lib/logfile/number.h"
#include "lib/text/text.h"

static struct slice next_word(struct slice *text)
{
    struct slice word;

    *text = slice_trim(*text);
    word.at = text->at;
    while (text->at < text->end && (unsigned char)*text->at > ' ' &&
           !(text->end - text->at > 1 && memcmp(text->at, "\xc2\xa0", 2) == 0))
        text->at++;
    word.end = text->at;
    return word;
}

static bool is_word(struct slice word, const char *text)
{
    return slice_length(word) == strlen(text) && strncasecmp(word.at, text, strlen(text)) == 0;
}

bool capture_vcd_begins(struct slice line)
{
    return slice_peek(line) == '$' &&
           word_in("date version comment timescale scope var", slice_fold(next_word(&line)).text);
}

static int take_timescale(struct capture_changes *changes, struct slice text, struct error *error)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs", NULL};
    struct slice unit;
    double count;
    int power;

    if (!number_parse(text, '.', &count, &unit) || !(count >= 1 && count <= 1e9) ||
        (power = text_find(units, slice_fold(unit).text)) < 0)
        return error_set(error, "the $timescale '%s' is not a time such as 1 us",
                         slice_show(text).text);
    changes->tick_us = count * pow(1000, 2 - power);
    return 0;
}

/* Such as "wire 1 ! D0". */
static int take_variable(struct capture_vcd *vcd, struct capture_changes *changes,
                         struct slice text, struct error *error)
{
    const struct slice kind = next_word(&text), width = next_word(&text), code = next_word(&text);
    int channel;

    if (slice_empty(slice_trim(text)) || slice_length(code) >= CAPTURE_VCD_CODE_SIZE)
        return error_set(error,
                         "a $var needs a type, a width, a code of under %d characters, and a name",
                         CAPTURE_VCD_CODE_SIZE);
    if (!is_word(width, "1") || is_word(kind, "real"))
        return 0;
    channel = capture_changes_declare(changes, text);
    if (channel != CAPTURE_NO_CHANNEL)
        memcpy(vcd->codes[channel], code.at, slice_length(code));
    return 0;
}

static int end_section(struct capture_vcd *vcd, struct capture_changes *changes,
                       struct error *error)
{
    static const char rate_follows[] = "channels at "; /* as sigrok has it */
    const struct slice text = slice_trim((struct slice){vcd->text, vcd->text + vcd->text_size});
    const char *rate = strstr(vcd->text, rate_follows);
    int result = 0;

    if (vcd->section == VCD_TIMESCALE)
        result = take_timescale(changes, text, error);
    else if (vcd->section == VCD_VARIABLE)
        result = take_variable(vcd, changes, text, error);
    else if (vcd->section == VCD_COMMENT && rate)
        capture_changes_note_rate(changes, slice_of(rate + strlen(rate_follows)));
    vcd->section = VCD_VALUES;
    return result;
}

static void add_to_section(struct capture_vcd *vcd, struct slice word)
{
    if (vcd->text_size + slice_length(word) + 2 > sizeof(vcd->text))
        return;
    memcpy(vcd->text + vcd->text_size, word.at, slice_length(word));
    vcd->text_size += slice_length(word);
    vcd->text[vcd->text_size++] = ' ';
    vcd->text[vcd->text_size] = '\0';
}

static void begin_section(struct capture_vcd *vcd, struct slice word)
{
    vcd->text_size = 0;
    vcd->text[0] = '\0';
    if (is_word(word, "$comment"))
        vcd->section = VCD_COMMENT;
    else if (is_word(word, "$timescale"))
        vcd->section = VCD_TIMESCALE;
    else if (is_word(word, "$var"))
        vcd->section = VCD_VARIABLE;
    else if (!word_in("dumpvars dumpall dumpon dumpoff end", slice_fold(word).text))
        vcd->section = VCD_PASSING;
}

static int take_time(struct capture_changes *changes, struct slice word, struct error *error)
{
    const char *at = word.at + 1;
    double ticks = 0;

    if (!changes->tick_us)
        return error_set(error, "there is no $timescale before the first time");
    for (; at < word.end && is_digit(*at); at++)
        ticks = ticks * 10 + (*at - '0');
    if (at < word.end || slice_length(word) == 1)
        return error_set(error, "'%s' is not a time", slice_show(word).text);
    return capture_changes_advance(changes, ticks * changes->tick_us, error);
}

/* A wire that nobody drives, z, is pulled up. */
static int take_value(struct capture_vcd *vcd, struct capture_changes *changes, char value,
                      struct slice code, struct error *error)
{
    const size_t length = slice_length(code);
    const enum capture_level level = value == '0'                    ? CAPTURE_LOW
                                     : value && strchr("1zZ", value) ? CAPTURE_HIGH
                                                                     : CAPTURE_UNKNOWN;

    if (length == 0)
        return error_set(error, "the value %c names no signal", value);
    for (int i = 0; i < changes->channel_count && length < CAPTURE_VCD_CODE_SIZE; i++)
        if (!vcd->codes[i][length] && memcmp(vcd->codes[i], code.at, length) == 0)
            return capture_changes_set(changes, i, level, error);
    return 0;
}

static int take_word(struct capture_vcd *vcd, struct capture_changes *changes, struct slice word,
                     struct slice *rest, struct error *error)
{
    const char first = *word.at, vector = vcd->vector;

    vcd->vector = '\0';
    if (vector)
        return take_value(vcd, changes, vector, word, error);
    if (vcd->section != VCD_VALUES && is_word(word, "$end"))
        return end_section(vcd, changes, error);
    if (vcd->section != VCD_VALUES)
        add_to_section(vcd, word);
    else if (first == '#')
        return take_time(changes, word, error);
    else if (strchr("01xXzZ", first))
        return take_value(vcd, changes, first, (struct slice){word.at + 1, word.end}, error);
    else if (first == '$')
        begin_section(vcd, word);
    else if (word.end[-1] == ':') /* sigrok-cli prints its analog channels in between */
        rest->at = rest->end;
    else if (strchr("bBrRsS", first))
        vcd->vector = word.end[-1];
    else
        return error_set(error, "'%s' is no time, value or keyword of a VCD file",
                         slice_show(word).text);
    return 0;
}

int capture_vcd_line(struct capture_vcd *vcd, struct capture_changes *changes, struct slice line,
                     struct error *error)
{
    for (struct slice word = next_word(&line); !slice_empty(word); word = next_word(&line))
        if (take_word(vcd, changes, word, &line, error) < 0)
            return -1;
    return 0;
}
