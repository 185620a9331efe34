#include "lib/capture/view.h"

#include <stdarg.h>
#include <stdio.h>

#include "lib/capture/ear.h"
#include "lib/dq/view.h"
#include "lib/dq/words.h"
#include "lib/text/text.h"

#define SENTENCE_SIZE 1024
#define SHORTEST_KNOWN_ONE_US 3 /* of a host that has been shipped */

static const struct capture_channel *chosen(const struct capture *capture)
{
    return &capture->changes.channels[capture->channel];
}

bool capture_is_simulated(const struct capture *capture)
{
    return strcasestr(chosen(capture)->name, "dq_simulated") != NULL;
}

json_t *capture_view_frame(const struct bq_chip *chip, const struct dq_frame *frame)
{
    json_t *view = dq_view_frame(chip, frame), *flags = json_object(), *fields = json_object();
    const struct bq_register *reg = json_is_integer(json_object_get(view, "value"))
                                        ? bq_chip_register_at(chip, frame->address)
                                        : NULL;

    for (size_t i = 0; reg && i < reg->field_count; i++) {
        const struct bq_field *field = &reg->fields[i];
        const uint8_t value = bq_field_value(field, frame->value);

        if (field->mask & (field->mask - 1))
            json_object_set_new(fields, field->name, json_integer(value));
        else
            json_object_set_new(flags, field->name, json_boolean(value));
    }
    json_object_set_new(view, "flags", flags);
    json_object_set_new(view, "fields", fields);
    return view;
}

__attribute__((format(printf, 2, 3))) static void warn(json_t *warnings, const char *format, ...)
{
    char text[SENTENCE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    text_sanitize(text);
    json_array_append_new(warnings, json_string(text));
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static void warn_of_file(json_t *warnings, const struct capture *capture)
{
    const struct capture_tally *tally = &capture->tally;
    const struct capture_channel *channel = chosen(capture);
    const bool troubled = !capture->found || tally->faulty;

    if (!capture->found)
        warn(warnings, "Check that the probe was on DQ and that a host was at work, or name the "
                       "channel and the polarity.");
    if (capture->others[0])
        warn(warnings, "There seem to be commands on %s too; name a channel to see its own.",
             capture->others);
    if (capture->changes.crowded)
        warn(warnings, "Only the first %d channels were searched; name any other.",
             CAPTURE_MAX_CHANNELS);
    if (capture->changes.cut_line)
        warn(warnings, "The file ends within line %lld, which was left out.",
             (long long)capture->changes.cut_line);
    if (channel->gaps)
        warn(warnings, "%s is neither 0 nor 1 in %llu place%s, first at %.6f s.", channel->name,
             (unsigned long long)channel->gaps, plural(channel->gaps),
             (double)channel->gap_start_us / 1e6);
    if (capture->period_us > (troubled ? SHORTEST_KNOWN_ONE_US : CAPTURE_GLITCH_US))
        warn(warnings,
             "Samples are %.0f us apart, so times are no finer, and a host's short 1 can be "
             "missed; capture at 1 MHz.",
             capture->period_us);
    if (tally->begins_midway)
        warn(warnings, "The capture may begin within a transaction, so its first pulses are a "
                       "fragment.");
    if (tally->interrupted)
        warn(warnings, "The capture itself cuts %llu transaction%s short: no fault of the wire.",
             (unsigned long long)tally->interrupted, plural(tally->interrupted));
    if (tally->glitches)
        warn(warnings,
             "Left out %llu glitch%s of under %d us. A chip may take one for a bit: check the "
             "ground, the contacts and the pull-up.",
             (unsigned long long)tally->glitches, tally->glitches == 1 ? "" : "es",
             CAPTURE_GLITCH_US);
}

static bool has_all_addresses(const struct bq_chip *chip, const struct capture_tally *tally)
{
    for (uint8_t address = 0; address < DQ_WRITE_FLAG; address++)
        if (tally->addressed[address] && !bq_chip_register_at(chip, address))
            return false;
    return true;
}

static void warn_of_chip(json_t *warnings, const struct bq_chip *chip,
                         const struct capture_tally *tally)
{
    char others[SENTENCE_SIZE / 4] = "";

    if (has_all_addresses(chip, tally))
        return;
    for (size_t i = 0; bq_chip_at(i); i++)
        if (has_all_addresses(bq_chip_at(i), tally))
            text_list_add(others, sizeof(others), bq_chip_at(i)->name);
    warn(warnings, "The host uses addresses that a %s lacks, so the names may be wrong.%s%s%s",
         chip->name, others[0] ? " These have them all: " : "", others, others[0] ? "." : "");
}

/* Returns whether any window was missed. */
static bool warn_of_timing(json_t *warnings, const struct dq_spans *spans)
{
    const size_t before = json_array_size(warnings);
    char text[SENTENCE_SIZE];

    if (dq_spans_describe(spans, DQ_FROM_HOST, text, sizeof(text)))
        warn(warnings, "%s", text);
    if (dq_spans_describe(spans, DQ_FROM_CHIP, text, sizeof(text)))
        warn(warnings, "%s", text);
    return json_array_size(warnings) > before;
}

static json_t *view_text(const struct capture *capture, bool outside)
{
    const struct capture_tally *tally = &capture->tally;
    const char *timing = outside ? "; some timing is outside the data sheet's"
                         : tally->reads + tally->writes
                             ? "; the whole ones keep to the data sheet's timing"
                             : "";

    if (!capture->found)
        return json_sprintf("No DQ command was found; what %s carries is listed.",
                            chosen(capture)->name);
    return json_sprintf(
        "%s%s%s has %llu whole read%s and %llu write%s, %llu unanswered and %llu spoilt%s.",
        chosen(capture)->name, capture->inverted ? " (inverted)" : "",
        capture_is_simulated(capture) ? ", of a simulated bench," : "",
        (unsigned long long)tally->reads, plural(tally->reads), (unsigned long long)tally->writes,
        plural(tally->writes), (unsigned long long)tally->unanswered,
        (unsigned long long)tally->faulty, timing);
}

static json_t *view_registers(const struct bq_chip *chip, const struct capture_tally *tally)
{
    json_t *view = json_object();

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++)
        if (reg->readable && tally->was_read[reg->address])
            json_object_set_new(view, reg->name, json_integer(tally->last_read[reg->address]));
    return view;
}

json_t *capture_view_summary(const struct bq_chip *chip, const struct capture *capture)
{
    const struct capture_changes *changes = &capture->changes;
    const struct capture_tally *tally = &capture->tally;
    json_t *warnings = json_array();
    const bool outside = capture->found && warn_of_timing(warnings, &tally->spans);

    if (capture->found)
        warn_of_chip(warnings, chip, tally);
    warn_of_file(warnings, capture);
    return json_pack("{s:o, s:o, s:b, s:b, s:s, s:s, s:s, s:b, s:o, s:f, s:I, s:I, s:o, s:o, s:o}",
                     "text", view_text(capture, outside), "warnings", warnings, "found",
                     capture->found, "simulated", capture_is_simulated(capture), "chip", chip->name,
                     "format", changes->format, "channel", chosen(capture)->name, "inverted",
                     capture->inverted, "resolution_us",
                     capture->period_us ? json_real(capture->period_us) : json_null(), "duration_s",
                     (double)(changes->now_us - changes->first_us) / 1e6, "glitches",
                     (json_int_t)tally->glitches, "transaction_count", (json_int_t)tally->frames,
                     "registers", view_registers(chip, tally), "windows", dq_view_windows(),
                     "timing", dq_view_spans(&tally->spans));
}
