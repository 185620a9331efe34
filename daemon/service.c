#include "daemon/service.h"

#include "hal/clock.h"

#ifdef HAVE_SYSTEMD
#include <systemd/sd-daemon.h>

static void notify(const char *message)
{
    sd_notify(0, message);
}

static uint64_t watchdog_us(void)
{
    uint64_t period_us;

    return sd_watchdog_enabled(0, &period_us) > 0 ? period_us : 0;
}
#else
static void notify(const char *message)
{
    (void)message;
}

static uint64_t watchdog_us(void)
{
    return 0;
}
#endif

#define FEEDS_PER_PERIOD 4

void service_ready(void)
{
    notify("READY=1");
}

void service_stopping(void)
{
    notify("STOPPING=1");
}

int64_t service_period_ns(void)
{
    const int64_t share_ns = (int64_t)watchdog_us() * NS_PER_US / FEEDS_PER_PERIOD;

    return share_ns > 0 && share_ns < NS_PER_S ? share_ns : NS_PER_S;
}

void service_report(const struct snapshot *bench)
{
    const char *state = bench->inputs.simulated ? "Running on the simulated bench"
                        : bench->can.measure    ? "Measuring"
                                                : "Reading the chip, with no ADC";
    char message[ERROR_TEXT_SIZE + 32];

    for (int problem = PROBLEM_COUNT - 1; problem >= 0; problem--)
        if (bench->problems[problem][0])
            state = bench->problems[problem];
    snprintf(message, sizeof(message), "%sSTATUS=%s", bench->alive ? "WATCHDOG=1\n" : "",
             bench->alive ? state : "Sampling has stopped");
    notify(message);
}
