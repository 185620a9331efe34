/* Programs on this machine that take serial ports. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "clients/doctor.h"

static bool is_running(const char *program)
{
    bool found = false;
    glob_t names;

    if (glob("/proc/[0-9]*/comm", GLOB_NOSORT, NULL, &names) != 0)
        return false;
    for (size_t i = 0; i < names.gl_pathc && !found; i++) {
        FILE *file = fopen(names.gl_pathv[i], "r");
        char name[32] = "";

        if (!file)
            continue;
        found = fscanf(file, "%31s", name) == 1 && strcmp(name, program) == 0;
        fclose(file);
    }
    globfree(&names);
    return found;
}

void doctor_check_port_takers(struct doctor *doctor, bool has_adapter)
{
    if (is_running("brltty"))
        doctor_report(doctor, "serial", FINDING_WARNING,
                      "brltty is running, and may take a CH340 or CP2102 for a braille display, so "
                      "that its port vanishes. Unless you need it, remove its package.");
    if (has_adapter && is_running("ModemManager"))
        doctor_report(doctor, "serial", FINDING_NOTE,
                      "ModemManager is running, and may probe a new adapter with text that a chip "
                      "takes for commands. Plug the adapter in before the pack, or stop it.");
}
