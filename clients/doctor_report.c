/* Notes and prints what the doctor finds. */
#include <stdarg.h>

#include "clients/doctor.h"
#include "lib/text/text.h"

void doctor_report(struct doctor *doctor, const char *check, enum finding finding,
                   const char *format, ...)
{
    static const char *const names[] = {"ok", "note", "warning", "fault"};
    static const char *const labels[] = {"ok", "note", "WARNING", "FAULT"};
    char text[PRINT_LINE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    text_sanitize(text);
    doctor->worst = finding > doctor->worst ? finding : doctor->worst;
    json_array_append_new(doctor->findings, json_pack("{s:s, s:s, s:s}", "check", check, "result",
                                                      names[finding], "text", text));
    if (!doctor->cli->json)
        print_line("%-8s %-12s %s", labels[finding], check, text);
}
