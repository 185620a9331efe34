/*
 * Preloaded into a daemon, it gives that a time of day of its own. The folder in FALSE_CLOCK holds
 * `offset`, in seconds, and stands in for systemd-timesyncd's, with or without `synchronized`.
 * Its `idle` moves the clock by which libmicrohttpd, and nothing else, times connections out.
 */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define TIMESYNC "/run/systemd/timesync"

static time_t read_offset(const char *name)
{
    char path[PATH_MAX], text[32] = "";

    snprintf(path, sizeof(path), "%s/%s", getenv("FALSE_CLOCK"), name);
    return readlink(path, text, sizeof(text) - 1) > 0 ? strtol(text, NULL, 10) : 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
int clock_gettime(clockid_t clock, struct timespec *now)
{
    const int result = (int)syscall(SYS_clock_gettime, clock, now);

    if (clock == CLOCK_REALTIME)
        now->tv_sec += read_offset("offset");
    if (clock == CLOCK_MONOTONIC_COARSE)
        now->tv_sec += read_offset("idle");
    return result;
}

int access(const char *path, int mode)
{
    char own[PATH_MAX];

    if (strncmp(path, TIMESYNC, strlen(TIMESYNC)) != 0)
        return faccessat(AT_FDCWD, path, mode, 0);
    snprintf(own, sizeof(own), "%s%s", getenv("FALSE_CLOCK"), path + strlen(TIMESYNC));
    return faccessat(AT_FDCWD, own, mode, 0);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
