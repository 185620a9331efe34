/* Where the daemon's own files are. */
#ifndef DAEMON_SETTINGS_PATHS_H
#define DAEMON_SETTINGS_PATHS_H

#include <limits.h>
#include <stdbool.h>

/*
 * Finds a shipped folder, such as "web": beside the program in a build folder, else relative to it
 * in an installed tree wherever that was put, else where it was configured to be.
 */
bool paths_find_data(const char *name, char path[PATH_MAX]);
/* systemd's state folder, else XDG's. False if the environment names neither. */
bool paths_default_state(char path[PATH_MAX]);
/* False if it does not fit. */
bool paths_join(char path[PATH_MAX], const char *folder, const char *name);
/* Makes the folder and its parents. Returns 0, or -1 with errno. */
int paths_make_folder(const char *folder);

#endif
