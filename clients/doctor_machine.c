/* Looks at devices without opening them, so that it disturbs nothing that uses them. */
#include <glob.h>
#include <grp.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clients/doctor.h"
#include "hal/clock.h"
#include "hal/thread.h"
#include "lib/text/line.h"

#define I2C_DEVICE "/dev/i2c-1" /* on a Pi's header */
#define I2C_BUS "/sys/bus/i2c/devices/i2c-1"
#define USB_SERIAL_PORTS "/dev/tty[UA][SC][BM]*" /* ttyUSB and ttyACM */
#define WAKE_COUNT 1000
#define WAKE_PERIOD_NS NS_PER_MS
#define NOTICEABLE_LATE_WAKES (WAKE_COUNT / 1000) /* a frame has some 30 edges */

struct wakes {
    int64_t worst_ns;
    int late;
};

static void report_forbidden(struct doctor *doctor, const char *check, enum finding finding,
                             const char *path)
{
    struct stat device;
    const struct group *group = stat(path, &device) == 0 ? getgrgid(device.st_gid) : NULL;

    if (group && group->gr_gid != 0 && device.st_mode & S_IWGRP)
        doctor_report(doctor, check, finding,
                      "You may not use %s. Run `sudo adduser $USER %s` and log in again, or run "
                      "the daemon as its service.",
                      path, group->gr_name);
    else
        doctor_report(doctor, check, finding,
                      "Only its owner may use %s. Install bqbench's udev rules, which give it a "
                      "group, and join that; or run the daemon as its service.",
                      path);
}

static void check_devices(struct doctor *doctor, const char *check, const char *pattern,
                          const char *if_missing)
{
    struct line usable = {""};
    glob_t found;

    if (glob(pattern, 0, NULL, &found) != 0) {
        doctor_report(doctor, check, FINDING_WARNING, "There is no %s. %s", pattern, if_missing);
        return;
    }
    for (size_t i = 0; i < found.gl_pathc; i++)
        if (access(found.gl_pathv[i], R_OK | W_OK) == 0)
            line_add(&usable, "%s%s", usable.text[0] ? ", " : "", found.gl_pathv[i]);
    if (usable.text[0])
        doctor_report(doctor, check, FINDING_OK, "You may use %s.", usable.text);
    else
        report_forbidden(doctor, check, FINDING_FAULT, found.gl_pathv[0]);
    globfree(&found);
}

static void check_serial(struct doctor *doctor)
{
    glob_t found;
    const bool has_adapter = glob(USB_SERIAL_PORTS, 0, NULL, &found) == 0;

    if (has_adapter) {
        globfree(&found);
        check_devices(doctor, "serial", USB_SERIAL_PORTS, "Plug the adapter in again.");
    }
    doctor_check_port_takers(doctor, has_adapter);
}

/* Any PC has I2C buses of its own, so what is amiss with one is no more than a note. */
static void check_i2c(struct doctor *doctor)
{
    if (access(I2C_DEVICE, R_OK | W_OK) == 0)
        doctor_report(doctor, "i2c", FINDING_OK, "You may use %s.", I2C_DEVICE);
    else if (access(I2C_DEVICE, F_OK) == 0)
        report_forbidden(doctor, "i2c", FINDING_NOTE, I2C_DEVICE);
    else if (access(I2C_BUS, F_OK) == 0)
        doctor_report(doctor, "i2c", FINDING_NOTE,
                      "I2C is on, but there is no %s. For an INA228 or INA226, run `sudo modprobe "
                      "i2c-dev`; the service does so itself.",
                      I2C_DEVICE);
}

static void *measure_wakes(void *context)
{
    struct wakes *wakes = context;

    for (int i = 0; i < WAKE_COUNT; i++) {
        const int64_t deadline_ns = clock_now_ns() + WAKE_PERIOD_NS;
        int64_t late_ns;

        clock_sleep_until(deadline_ns);
        late_ns = clock_now_ns() - deadline_ns;
        wakes->late += late_ns > DOCTOR_LATENCY_LIMIT_US * NS_PER_US;
        wakes->worst_ns = late_ns > wakes->worst_ns ? late_ns : wakes->worst_ns;
    }
    return NULL;
}

/* With a thread like the daemon's most urgent one. */
static void check_scheduling(struct doctor *doctor)
{
    struct wakes wakes = {0};
    struct thread thread;
    struct error error;
    bool late;

    if (thread_start(&thread, "latency", THREAD_DQ_SLAVE, measure_wakes, &wakes, &error) < 0) {
        doctor_report(doctor, "latency", FINDING_FAULT, "%s", error.text);
        return;
    }
    thread_join(&thread);
    if (thread.realtime)
        doctor_report(doctor, "realtime", FINDING_OK, "You may use real-time priority.");
    else
        doctor_report(doctor, "realtime", FINDING_WARNING,
                      "Real-time priority is refused. Run the daemon as its service, or allow "
                      "rtprio %d in /etc/security/limits.d/ and log in again.",
                      THREAD_DQ_SLAVE);
    late = wakes.late > NOTICEABLE_LATE_WAKES;
    doctor_report(doctor, "latency", late ? FINDING_WARNING : FINDING_OK,
                  "%d of %d sleeps ended more than %d us late, the worst by %lld us.%s", wakes.late,
                  WAKE_COUNT, DOCTOR_LATENCY_LIMIT_US, (long long)(wakes.worst_ns / NS_PER_US),
                  late ? " DQ frames will often be repeated: use real-time priority, and take "
                         "load off this machine."
                       : "");
}

void doctor_check_machine(struct doctor *doctor)
{
    check_devices(doctor, "gpio", "/dev/gpiochip*",
                  "Without GPIO, a real chip is reached through a serial adapter.");
    check_devices(doctor, "spi", "/dev/spidev*",
                  "For an SPI ADC on a Pi, put dtparam=spi=on in /boot/firmware/config.txt and "
                  "reboot. An INA228 or INA226 needs dtparam=i2c_arm=on instead.");
    check_i2c(doctor);
    check_serial(doctor);
    check_scheduling(doctor);
}
