#include "clients/follow.h"

#include <math.h>
#include <signal.h>

#include "clients/interrupt.h"
#include "hal/clock.h"

#define FIRST_PAUSE_S 0.02
#define LONGEST_PAUSE_S 0.5
/* The run goes on without us, so a short loss of the network must not decide its verdict. */
#define PATIENCE_S 20

void follow_print_step(size_t index, const json_t *step)
{
    print_line("  %3zu %-8s %s", index + 1, reply_text(step, "state"), reply_text(step, "text"));
    if (reply_get(step, "message"))
        print_line("               %s", reply_text(step, "message"));
}

const char *follow_simulated(const json_t *run)
{
    static const char *const labels[2][2] = {{"", " (simulated chip)"},
                                             {" (simulated inputs)", " (simulated)"}};

    return labels[reply_true(run, "inputs_simulated")][reply_true(run, "dut_simulated")];
}

void follow_print_ending(const json_t *run)
{
    print_line("Run %lld, \"%s\": %s%s. %s", reply_integer(run, "id"), reply_text(run, "name"),
               reply_text(run, "state"), follow_simulated(run), reply_text(run, "reason"));
}

/* Returns the number of steps that have ended. */
static size_t show_progress(const json_t *run, size_t shown, bool show_steps, double elapsed_s)
{
    const json_t *steps = reply_get(run, "steps"), *step;

    for (; (step = json_array_get(steps, shown)) && !reply_is(step, "state", "running") &&
           !reply_is(step, "state", "pending");
         shown++)
        if (show_steps && !reply_is(step, "state", "skipped"))
            follow_print_step(shown, step);
    if (step)
        print_progress("  %3zu of %zu, %s so far: %s", shown + 1, json_array_size(steps),
                       format_duration(elapsed_s).text, reply_text(step, "text"));
    else if (reply_is(run, "state", "running"))
        print_progress("%s so far; Ctrl-C ends it", format_duration(elapsed_s).text);
    return shown;
}

static double seconds_since(int64_t then_ns)
{
    return (double)(clock_now_ns() - then_ns) / NS_PER_S;
}

static json_t *stop_run(struct api *api, long long id, struct error *error)
{
    json_t *run = api_send(api, "POST", NULL, error, "/runs/%lld/stop", id);
    struct error ignored;

    /* A stop is refused also when the run has just ended by itself. */
    if (!run)
        run = api_get(api, &ignored, "/runs/%lld", id);
    if (!reply_is(run, "state", "running"))
        return run;
    json_decref(run);
    return NULL;
}

json_t *follow_run(struct api *api, json_t *run, bool show_steps, struct error *error)
{
    const long long id = reply_integer(run, "id");
    const int64_t began_ns = clock_now_ns();
    int64_t seen_ns = began_ns;
    double pause_s = FIRST_PAUSE_S;
    size_t shown = 0;

    /* A pager that has quit is no reason to leave the run unwatched. */
    signal(SIGPIPE, SIG_IGN);
    for (;;) {
        json_t *later;
        bool stop;

        shown = show_progress(run, shown, show_steps, seconds_since(began_ns));
        if (!reply_is(run, "state", "running"))
            return run;
        stop = !interrupt_sleep(pause_s);
        error_set(error, "the daemon did not stop it");
        pause_s = fmin(pause_s * 1.5, LONGEST_PAUSE_S);
        later = stop ? stop_run(api, id, error) : api_get(api, error, "/runs/%lld", id);
        if (later) {
            json_decref(run);
            run = later;
            seen_ns = clock_now_ns();
        } else if (stop || api_status(api) / 100 == 4 || seconds_since(seen_ns) > PATIENCE_S) {
            json_decref(run);
            error_prefix(error, "run %lld may still be going on", id);
            return NULL;
        }
    }
}
