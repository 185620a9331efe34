#include "clients/follow.h"

#include <limits.h>
#include <math.h>
#include <signal.h>

#include "clients/interrupt.h"
#include "clients/lease_keeper.h"
#include "clients/remarks.h"
#include "hal/clock.h"

#define FIRST_PAUSE_S 0.02
#define LONGEST_PAUSE_S 0.5
/* The run goes on without us, so a short loss of the network must not decide its verdict. */
#define PATIENCE_S 20

/* Runs of the first release have only the second key. */
static const char *either(const json_t *step, const char *plain, const char *terse)
{
    return reply_text(step, reply_get(step, plain) ? plain : terse);
}

void follow_print_step(size_t index, const json_t *step)
{
    print_line("  %3zu %-8s %s", index + 1, reply_text(step, "state"),
               either(step, "sentence", "text"));
    if (reply_get(step, "message"))
        print_line("               %s", either(step, "finding", "message"));
}

const char *follow_simulated(const json_t *run)
{
    static const char *const labels[2][2] = {{"", " (simulated chip)"},
                                             {" (simulated inputs)", " (simulated)"}};

    return labels[reply_true(run, "inputs_simulated")][reply_true(run, "dut_simulated")];
}

static void print_verdict(const json_t *run)
{
    const struct line loss = remarks_loss(run);
    json_t *finding;
    size_t i;

    json_array_foreach (reply_get(run, "findings"), i, finding)
        if (json_is_string(finding))
            print_line("%s", json_string_value(finding));
    print_line("Run %lld, \"%s\": %s%s. %s", reply_integer(run, "id"), reply_text(run, "name"),
               reply_text(run, "state"), follow_simulated(run), reply_text(run, "reason"));
    if (loss.text[0])
        print_line("WARNING: %s", loss.text);
}

/* Prints the trips after the first `*shown`, as far as those of step number `last_step`. */
static void print_trips(const json_t *run, size_t *shown, long long last_step)
{
    const json_t *trip;

    for (; (trip = json_array_get(reply_get(run, "trips"), *shown)) &&
           reply_integer(trip, "step") <= last_step;
         ++*shown)
        print_line("      TRIP     %s", reply_text(trip, "text"));
}

void follow_print_ending(const json_t *run)
{
    print_trips(run, &(size_t){0}, LLONG_MAX);
    print_verdict(run);
}

/* How many of each have been printed. */
struct shown {
    size_t steps, trips;
    size_t warnings; /* as steps that can give no more */
};

/* These go to standard error, so that they are seen in time with --json and through a pipe. */
static void print_warnings(const json_t *steps, size_t *shown)
{
    for (size_t i = *shown; i < json_array_size(steps); i++) {
        const json_t *step = json_array_get(steps, i);

        if (!reply_get(step, "warning"))
            continue;
        print_notice("warning: %s", reply_text(step, "warning"));
        *shown = i + 1;
    }
}

static void show_progress(const json_t *run, struct shown *shown, bool show_steps, double elapsed_s)
{
    const json_t *steps = reply_get(run, "steps"), *step;

    print_warnings(steps, &shown->warnings);
    for (; (step = json_array_get(steps, shown->steps)) && !reply_is(step, "state", "running") &&
           !reply_is(step, "state", "pending");
         shown->steps++)
        if (show_steps && !reply_is(step, "state", "skipped")) {
            print_trips(run, &shown->trips, (long long)shown->steps + 1);
            follow_print_step(shown->steps, step);
        }
    if (show_steps)
        print_trips(run, &shown->trips, LLONG_MAX);
    if (show_steps && !reply_is(run, "state", "running"))
        print_verdict(run);
    else if (step)
        print_progress("  %3zu of %zu, %s so far: %s", shown->steps + 1, json_array_size(steps),
                       format_duration(elapsed_s).text,
                       reply_get(step, "doing") ? reply_text(step, "doing")
                                                : either(step, "sentence", "text"));
    else if (reply_is(run, "state", "running"))
        print_progress("%s so far; Ctrl-C ends it", format_duration(elapsed_s).text);
}

static double seconds_since(int64_t then_ns)
{
    return (double)(clock_now_ns() - then_ns) / NS_PER_S;
}

static json_t *stop_run(struct api *api, long long id, struct error *error)
{
    json_t *run = api_send(api, "POST", NULL, error, "/runs/%lld/stop", id);
    struct error ignored;

    /* A lease that has ended must not stand between the person and the charger. */
    if (!run && api_status(api) == API_CONFLICT && api_has_lease(api)) {
        api_hide_lease(api, true);
        run = api_send(api, "POST", NULL, error, "/runs/%lld/stop", id);
        api_hide_lease(api, false);
    }
    /* A stop is refused also when the run has just ended by itself. */
    if (!run && api_status(api) == API_CONFLICT)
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
    struct lease_keeper keeper = {0};
    struct shown shown = {0};

    /* A pager that has quit is no reason to leave the run unwatched. */
    signal(SIGPIPE, SIG_IGN);
    for (;;) {
        json_t *later;
        bool stop;

        show_progress(run, &shown, show_steps, seconds_since(began_ns));
        if (!reply_is(run, "state", "running"))
            return run;
        if (!interrupt_seen())
            lease_keep(&keeper, api);
        stop = !interrupt_sleep(pause_s);
        error_set(error, "the daemon did not stop it");
        pause_s = fmin(pause_s * 1.5, LONGEST_PAUSE_S);
        later = stop ? stop_run(api, id, error) : api_get(api, error, "/runs/%lld", id);
        if (later) {
            json_decref(run);
            run = later;
            seen_ns = clock_now_ns();
        } else if ((stop && !api_may_recover(api)) || api_status(api) / 100 == 4 ||
                   seconds_since(seen_ns) > PATIENCE_S) {
            json_decref(run);
            error_prefix(error, "run %lld may still be going on", id);
            return NULL;
        } else if (stop) {
            clock_sleep_until(clock_now_ns() + (int64_t)(LONGEST_PAUSE_S * NS_PER_S));
        }
    }
}
