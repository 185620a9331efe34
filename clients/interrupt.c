#include "clients/interrupt.h"

#include <signal.h>
#include <stdio.h>

#include "hal/clock.h"
#include "lib/text/text.h"

#define NAP_NS (50 * NS_PER_MS)

static volatile sig_atomic_t seen;

static void note(int signal)
{
    (void)signal;
    seen = true;
}

void interrupt_catch(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        /* A second Ctrl-C ends the client. Others come twice unmeant, to it and to its group. */
        const struct sigaction action = {
            .sa_handler = note, .sa_flags = SA_RESTART | (signals[i] == SIGINT ? SA_RESETHAND : 0)};
        struct sigaction before;

        /* Under nohup, a hang-up is meant to change nothing. */
        sigaction(signals[i], NULL, &before);
        if (signals[i] != SIGHUP || before.sa_handler != SIG_IGN)
            sigaction(signals[i], &action, NULL);
    }
}

bool interrupt_seen(void)
{
    return seen;
}

bool interrupt_sleep(double seconds)
{
    const int64_t until_ns = clock_now_ns() + (int64_t)(seconds * NS_PER_S);

    fflush(stdout);
    for (int64_t now_ns; !seen && (now_ns = clock_now_ns()) < until_ns;)
        clock_sleep_until(until_ns - now_ns < NAP_NS ? until_ns : now_ns + NAP_NS);
    return !seen;
}
