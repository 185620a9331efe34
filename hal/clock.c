#include "hal/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "hal/sysfs.h"

#define TIMESYNC_FOLDER "/run/systemd/timesync"
#define YEAR_2020_UNIX_S 1577836800

static int64_t read_ns(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

struct timespec clock_timespec(int64_t time_ns)
{
    return (struct timespec){(time_t)(time_ns / NS_PER_S), (long)(time_ns % NS_PER_S)};
}

int64_t clock_now_ns(void)
{
    return read_ns(CLOCK_MONOTONIC);
}

void clock_sleep_until(int64_t deadline_ns)
{
    const struct timespec deadline = clock_timespec(deadline_ns);

    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL) == EINTR)
        continue;
}

double clock_unix_s(void)
{
    return (double)read_ns(CLOCK_REALTIME) / 1e9;
}

/* One with no battery, as on most Pi 5s, starts from 1970. */
static bool has_running_rtc(void)
{
    char text[24];

    return sysfs_read("/sys/class/rtc/rtc0/since_epoch", text, sizeof(text)) == 0 &&
           strtoll(text, NULL, 10) > YEAR_2020_UNIX_S;
}

/* The service's sandbox forbids adjtimex(), so this asks systemd-timesyncd, where that runs. */
bool clock_is_set(void)
{
    return access(TIMESYNC_FOLDER, F_OK) != 0 ||
           access(TIMESYNC_FOLDER "/synchronized", F_OK) == 0 || has_running_rtc();
}

void clock_boot_id(char id[CLOCK_BOOT_ID_SIZE])
{
    if (sysfs_read("/proc/sys/kernel/random/boot_id", id, CLOCK_BOOT_ID_SIZE) < 0)
        id[0] = '\0';
}

double clock_boot_s(void)
{
    return (double)read_ns(CLOCK_BOOTTIME) / 1e9;
}
