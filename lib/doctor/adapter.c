/* The traps of DQ through a serial adapter. It opens no port. */
#include <string.h>

#include "lib/doctor/checks.h"

#define SLOW_ECHO_US 12000 /* a break's own echo takes 4000 */
#define FALLBACK_BAUD 4500 /* and above */

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static void check_name(struct doctor *doctor, const char *path)
{
    if (starts_with(path, "/dev/ttyUSB") || starts_with(path, "/dev/ttyACM"))
        doctor_report(doctor, "serial", FINDING_NOTE,
                      "%s may get another number when it is plugged in again; its name in "
                      "/dev/serial/by-id/ lasts.",
                      path);
    else if (starts_with(path, "/dev/ttyS") || strcmp(path, "/dev/serial0") == 0)
        doctor_report(doctor, "serial", FINDING_NOTE,
                      "On a Pi, %s may be the console, or the mini UART, whose rate drifts with "
                      "the core's clock. Turn the console off, and use /dev/ttyAMA0.",
                      path);
}

void doctor_check_adapter(struct doctor *doctor, const json_t *diagnostics)
{
    const json_t *host = reply_get(diagnostics, "dq_host");
    const char *path =
        json_string_value(json_object_get(reply_get(diagnostics, "settings"), "dq.host"));
    const long long baud = reply_integer(host, "baud"), echo_us = reply_integer(host, "echo_us");

    if (echo_us > SLOW_ECHO_US)
        doctor_report(doctor, "serial", FINDING_WARNING,
                      "The adapter takes up to %lld ms to echo a pulse, which makes reading slow. "
                      "For an FTDI, write 1 to /sys/bus/usb-serial/devices/*/latency_timer.",
                      echo_us / 1000);
    else if (echo_us)
        doctor_report(doctor, "serial", FINDING_OK,
                      "The adapter hears itself at %lld baud. It cannot measure the chip's timing.",
                      baud);
    if (baud >= FALLBACK_BAUD)
        doctor_report(doctor, "serial", FINDING_WARNING,
                      "The adapter takes neither 3600 nor 4000 baud, and at %lld it may lose a "
                      "chip's long 0s. If reads fail, use another adapter.",
                      baud);
    check_name(doctor, path ? path : "");
}
