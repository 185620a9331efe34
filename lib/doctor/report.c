/* Notes what the doctor finds. */
#include "lib/doctor/checks.h"

void doctor_report(struct doctor *doctor, const char *check, enum finding finding,
                   const char *format, ...)
{
    static const char *const names[] = {"ok", "note", "warning", "fault"};
    struct line line = {""};
    va_list arguments;

    va_start(arguments, format);
    line_add_list(&line, format, arguments);
    va_end(arguments);
    doctor->worst = finding > doctor->worst ? finding : doctor->worst;
    if (!doctor->findings)
        doctor->findings = json_array();
    json_array_append_new(doctor->findings, json_pack("{s:s, s:s, s:s}", "check", check, "result",
                                                      names[finding], "text", line.text));
    if (doctor->tell)
        doctor->tell(check, finding, line.text);
}

json_t *doctor_finish(struct doctor *doctor)
{
    json_t *findings = doctor->findings;

    doctor->findings = NULL;
    return json_pack("{s:b, s:o}", "ok", doctor->worst < FINDING_FAULT, "findings", findings);
}
