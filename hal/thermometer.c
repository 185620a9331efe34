#include "hal/thermometer.h"

#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "hal/clock.h"
#include "hal/sysfs.h"
#include "hal/thread.h"
#include "lib/text/text.h"

#define PAUSE_NS (200 * NS_PER_MS)
#define TEXT_SIZE 128
#define LOWEST_MC (-55000)
#define HIGHEST_MC 125000
/* A DS18B20 gives this if it was reset instead of converting. */
#define POWER_ON_MC 85000
#define NEAR_POWER_ON_MC 2000

struct thermometer {
    struct thread thread;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    bool stopping, reading;
    bool abandoned; /* stopped during a read: the thread frees everything when that returns */

    bool has_reading;
    int32_t temp_mc;
    int64_t read_ns;
    struct error problem; /* why the next reading may be missing */
    char path[PATH_MAX];
};

/* The w1_slave form: "<9 bytes> : crc=xx YES", then "<9 bytes> t=23125". */
static const char *one_wire_value(const char *text, struct error *error)
{
    static const char shorted[] = "00 00 00 00 00 00 00 00 00";
    const char *value = strstr(text, " t=");

    /* A wire held low reads as zeros, whose CRC is right. */
    if (!strstr(text, " YES") || !value || strncmp(text, shorted, strlen(shorted)) == 0) {
        error_set(error, "the sensor's data is corrupt; check its wires and its 4.7 kOhm pull-up");
        return NULL;
    }
    return value + strlen(" t=");
}

int thermometer_parse(const char *text, const int32_t *previous_mc, int32_t *temp_mc,
                      struct error *error)
{
    const char *number = strstr(text, "crc=") ? one_wire_value(text, error) : text;
    char *end;
    long value;

    if (!number)
        return -1;
    if (!number[0])
        return error_set(error, "the sensor gave nothing; check its wires");
    value = strtol(number, &end, 10);
    if (*end)
        return error_set(error, "\"%.20s\" is not a whole number of thousandths of a degree",
                         number);
    if (value < LOWEST_MC || value > HIGHEST_MC)
        return error_set(error, "%.1f C is outside %d to %d C; check the sensor's supply",
                         (double)value / 1000, LOWEST_MC / 1000, HIGHEST_MC / 1000);
    if (value == POWER_ON_MC && !(previous_mc && labs(*previous_mc - value) <= NEAR_POWER_ON_MC))
        return error_set(error, "the sensor gives 85 C, its power-on value; check its supply");
    *temp_mc = (int32_t)value;
    return 0;
}

/* Resolves wildcards, and a sensor's folder to the file in it. */
static int find_file(const char *pattern, char path[PATH_MAX], struct error *error)
{
    static const char *const names[] = {"w1_slave", "temperature", "temp1_input", "temp"};
    glob_t found = {0};
    size_t count = 0;

    if (glob(pattern, GLOB_NOCHECK, NULL, &found) == 0)
        count = found.gl_pathc;
    for (size_t i = 0; count == 1 && i < COUNT_OF(names); i++) {
        snprintf(path, PATH_MAX, "%s/%s", found.gl_pathv[0], names[i]);
        if (access(path, F_OK) == 0)
            break;
        text_copy(path, PATH_MAX, found.gl_pathv[0]);
    }
    globfree(&found);
    return count == 1 ? 0 : error_set(error, "%zu sensors match; name one of them", count);
}

static int read_sensor(const char *pattern, const int32_t *previous_mc, int32_t *temp_mc,
                       struct error *error)
{
    char path[PATH_MAX], text[TEXT_SIZE];

    if (find_file(pattern, path, error) < 0)
        return -1;
    if (sysfs_read(path, text, sizeof(text)) < 0)
        return error_set(error, "%s; check the path, the sensor's wires and its driver",
                         strerror(errno));
    return thermometer_parse(text, previous_mc, temp_mc, error);
}

static bool is_fresh(const struct thermometer *thermometer)
{
    return thermometer->has_reading &&
           clock_now_ns() - thermometer->read_ns <= THERMOMETER_MAX_AGE_MS * NS_PER_MS;
}

static void destroy(struct thermometer *thermometer)
{
    pthread_cond_destroy(&thermometer->wake);
    pthread_mutex_destroy(&thermometer->lock);
    free(thermometer);
}

/* Called with the lock held, which it lets go of during the read. */
static void take_reading(struct thermometer *thermometer)
{
    const bool fresh = is_fresh(thermometer);
    const int32_t previous_mc = thermometer->temp_mc;
    struct error problem;
    int32_t temp_mc = 0;
    int result;

    thermometer->reading = true;
    pthread_mutex_unlock(&thermometer->lock);
    result = read_sensor(thermometer->path, fresh ? &previous_mc : NULL, &temp_mc, &problem);
    pthread_mutex_lock(&thermometer->lock);
    thermometer->reading = false;

    if (result == 0) {
        thermometer->has_reading = true;
        thermometer->temp_mc = temp_mc;
        thermometer->read_ns = clock_now_ns();
        error_set(&problem, "the read does not return; check the sensor's wires");
    }
    thermometer->problem = problem;
}

static void *run(void *argument)
{
    struct thermometer *thermometer = argument;
    bool abandoned;

    pthread_mutex_lock(&thermometer->lock);
    while (!thermometer->stopping) {
        int64_t due_ns;
        struct timespec due;

        take_reading(thermometer);
        due_ns = clock_now_ns() + PAUSE_NS;
        due = clock_timespec(due_ns);
        while (!thermometer->stopping &&
               pthread_cond_timedwait(&thermometer->wake, &thermometer->lock, &due) == 0)
            continue;
    }
    abandoned = thermometer->abandoned;
    pthread_mutex_unlock(&thermometer->lock);
    if (abandoned)
        destroy(thermometer);
    return NULL;
}

struct thermometer *thermometer_start(const char *path, struct error *error)
{
    struct thermometer *thermometer = calloc(1, sizeof(*thermometer));
    pthread_condattr_t monotonic;

    if (!thermometer) {
        error_no_memory(error);
        return NULL;
    }
    text_copy(thermometer->path, sizeof(thermometer->path), path);
    error_set(&thermometer->problem, "waiting for the first reading");
    pthread_mutex_init(&thermometer->lock, NULL);
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&thermometer->wake, &monotonic);
    pthread_condattr_destroy(&monotonic);
    if (thread_start(&thermometer->thread, "thermometer", THREAD_NORMAL, run, thermometer, error)) {
        destroy(thermometer);
        return NULL;
    }
    return thermometer;
}

void thermometer_stop(struct thermometer *thermometer)
{
    struct thread thread;
    bool abandoned;

    if (!thermometer)
        return;
    thread = thermometer->thread;
    pthread_mutex_lock(&thermometer->lock);
    thermometer->stopping = true;
    abandoned = thermometer->abandoned = thermometer->reading;
    pthread_cond_signal(&thermometer->wake);
    pthread_mutex_unlock(&thermometer->lock);
    if (abandoned) {
        pthread_detach(thread.id);
        return;
    }
    thread_join(&thread);
    destroy(thermometer);
}

int thermometer_get(struct thermometer *thermometer, int32_t *temp_mc, struct error *error)
{
    int result = 0;

    pthread_mutex_lock(&thermometer->lock);
    if (is_fresh(thermometer))
        *temp_mc = thermometer->temp_mc;
    else
        result = error_set(error, "no temperature from %s: %s", thermometer->path,
                           thermometer->problem.text);
    pthread_mutex_unlock(&thermometer->lock);
    return result;
}
