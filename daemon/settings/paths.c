#include "daemon/settings/paths.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/text/text.h"

bool paths_join(char path[PATH_MAX], const char *folder, const char *name)
{
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

bool paths_find_data(const char *name, char path[PATH_MAX])
{
    static const char *const beside_program[] = {"data", "../share/bqbench"};
    char program[PATH_MAX] = "", folder[PATH_MAX];

    if (readlink("/proc/self/exe", program, sizeof(program) - 1) > 0) {
        const char *home = dirname(program);

        for (size_t i = 0; i < COUNT_OF(beside_program); i++)
            if (paths_join(folder, home, beside_program[i]) && paths_join(path, folder, name) &&
                access(path, R_OK) == 0)
                return true;
    }
    return paths_join(path, DATA_DIR, name) && access(path, R_OK) == 0;
}

bool paths_default_state(char path[PATH_MAX])
{
    const char *systemd = getenv("STATE_DIRECTORY"), *xdg = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");

    if (systemd && systemd[0])
        return text_copy(path, PATH_MAX, systemd);
    if (xdg && xdg[0] == '/')
        return paths_join(path, xdg, "bqbench");
    return home && home[0] && paths_join(path, home, ".local/state/bqbench");
}

int paths_make_folder(const char *folder)
{
    char path[PATH_MAX];

    if (!paths_join(path, folder, "")) {
        errno = ENAMETOOLONG;
        return -1;
    }
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(path, F_OK) != 0 && mkdir(path, 0750) != 0 && errno != EEXIST)
            return -1;
        *slash = '/';
    }
    return 0;
}
