#include "lib/logfile/notes.h"

#include <stdio.h>

#include "lib/text/text.h"

static const struct {
    const char *what, *done;
} wording[NOTE_KIND_COUNT] = {
    [NOTE_NOT_DATA] = {"text or a summary among the data", "passed over"},
    [NOTE_UNREADABLE] = {"no readable time or current", "left out, so the row before holds"},
    [NOTE_MISFIT] = {"the cells do not match the header", "left out, so the row before holds"},
    [NOTE_CUT] = {"the file ends in the middle of a row", "left out"},
    [NOTE_NO_VALUE] = {"no readable voltage or temperature", "the last good value holds"},
    [NOTE_NOT_MEASURED] = {"no readable voltage or temperature",
                           "what rests on it is not judged there"},
    [NOTE_STRAY_TIME] = {"time runs backwards or leaps, then returns",
                         "left out, so the row before holds"},
    [NOTE_RESTART] = {"time runs backwards and goes on from there",
                      "joined to the row before, with no time between them"},
    [NOTE_STEP_RESTART] = {"the step time starts again", "the steps are joined end to end"},
    [NOTE_MIDNIGHT] = {"the time of day runs backwards", "taken as midnight"},
    [NOTE_GAP_HELD] = {"a long gap ends",
                       "the row before holds throughout (see --gaps and --max-gap-s)"},
    [NOTE_GAP_RESTED] = {"a long gap ends", "taken as rest, with no current"},
    [NOTE_GAP_SKIPPED] = {"a long gap ends", "the gauge does not live through it"},
    [NOTE_GAP_HELD_BACK] = {"a long gap ends",
                            "the row at its end stands for all of it (see --gaps and --max-gap-s)"},
    [NOTE_OTHER_CHANNEL] = {"a record of another channel", "passed over"},
    [NOTE_NO_REGISTER] = {"no readable register value", "it is not judged there"},
    [NOTE_NO_ANSWER] = {"every register is FFh, or every one 00h, as a logger may write when the "
                        "chip does not answer",
                        "not taken for a reading"},
    [NOTE_LOST] = {"the bench had lost its inputs", "the gauge does not live through that time"},
};

struct error *notes_count(struct notes *notes, enum note_kind kind, int64_t line)
{
    struct note *note = &notes->kinds[kind];

    if (note->count < NOTES_MAX_LINES)
        note->lines[note->count] = line;
    return note->count++ == 0 ? &note->example : NULL;
}

struct error *notes_remark(struct notes *notes)
{
    if (notes->remark_count < NOTES_MAX_REMARKS)
        notes->remark_count++;
    return &notes->remarks[notes->remark_count - 1];
}

struct error *notes_finding(struct notes *notes)
{
    if (notes->finding_count < NOTES_MAX_FINDINGS)
        notes->finding_count++;
    return &notes->findings[notes->finding_count - 1];
}

void notes_rewind(struct notes *notes)
{
    for (int kind = 0; kind < NOTE_KIND_COUNT; kind++) {
        notes->kinds[kind].count = 0;
        notes->kinds[kind].example.text[0] = '\0';
    }
}

json_t *notes_findings(const struct notes *notes)
{
    json_t *list = json_array();

    for (int i = 0; i < notes->finding_count; i++)
        json_array_append_new(list, json_string(notes->findings[i].text));
    return list;
}

static json_t *sentence(const struct note *note, enum note_kind kind)
{
    const char *example = note->example.text;
    char lines[ERROR_TEXT_SIZE] = "", number[32];

    if (note->count == 1)
        return json_sprintf("line %lld: %s%s%s%s; %s", (long long)note->lines[0],
                            wording[kind].what, example[0] ? " (" : "", example,
                            example[0] ? ")" : "", wording[kind].done);
    for (int i = 0; i < note->count && i < NOTES_MAX_LINES; i++) {
        snprintf(number, sizeof(number), "%lld", (long long)note->lines[i]);
        text_list_add(lines, sizeof(lines), number);
    }
    return json_sprintf("%lld rows: %s%s%s%s; %s. Lines %s%s", (long long)note->count,
                        wording[kind].what, example[0] ? " (the first: " : "", example,
                        example[0] ? ")" : "", wording[kind].done, lines,
                        note->count > NOTES_MAX_LINES ? " and more" : "");
}

json_t *notes_warnings(const struct notes *notes)
{
    json_t *list = json_array();

    for (int i = 0; i < notes->remark_count; i++)
        json_array_append_new(list, json_string(notes->remarks[i].text));
    for (int kind = 0; kind < NOTE_KIND_COUNT; kind++)
        if (notes->kinds[kind].count)
            json_array_append_new(list, sentence(&notes->kinds[kind], (enum note_kind)kind));
    return list;
}
