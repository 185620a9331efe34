/* bqbenchd: reads its settings, starts its parts, and stops them in order on a signal. */
#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>

#include "daemon/http/server.h"
#include "daemon/log/log.h"
#include "daemon/packs/guard.h"
#include "daemon/safe.h"
#include "daemon/service.h"
#include "hal/clock.h"

#define EXIT_BAD_SETTINGS 2

static const char usage[] =
    "usage: bqbenchd [--config FILE] [--set SECTION.KEY=VALUE]... [--check-config]\n"
    "\n"
    "Runs the bench. With no settings it is a simulated one, at http://127.0.0.1:2011.\n"
    "\n"
    "  -c, --config FILE     read settings from an INI file; a later one overrides an earlier\n"
    "  -s, --set KEY=VALUE   override one setting, such as pack.cells=4\n"
    "      --check-config    check the settings, and exit\n"
    "      --safe-outputs    switch the outputs off, rest the stimulus, free the DQ wires,\n"
    "                        and exit; for use after a crash\n"
    "  -V, --version         show the version\n"
    "  -h, --help            show this\n";

enum task { TASK_SERVE, TASK_CHECK = 256, TASK_MAKE_SAFE, TASK_HELP, TASK_VERSION, TASK_MISUSED };

static int next_option(int argc, char **argv)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"set", required_argument, NULL, 's'},
        {"check-config", no_argument, NULL, TASK_CHECK},
        {"safe-outputs", no_argument, NULL, TASK_MAKE_SAFE},
        {"version", no_argument, NULL, 'V'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };

    return getopt_long(argc, argv, "c:s:Vh", options, NULL);
}

static enum task choose_task(int argc, char **argv)
{
    enum task task = TASK_SERVE;
    int option;

    while ((option = next_option(argc, argv)) != -1) {
        if (option == '?')
            return TASK_MISUSED;
        if (option == 'h' || option == 'V')
            return option == 'h' ? TASK_HELP : TASK_VERSION;
        if (option == TASK_CHECK || option == TASK_MAKE_SAFE)
            task = option;
    }
    if (optind == argc)
        return task;
    log_line(LEVEL_ERROR, "\"%s\" is no option; a settings file goes after --config", argv[optind]);
    return TASK_MISUSED;
}

/* Files come before --set, wherever they stand. It reads on past an error, and logs each. */
static bool read_settings(int argc, char **argv, struct settings *settings)
{
    struct error error;
    bool good = true;

    for (const char *kind = "cs"; *kind; kind++) {
        int option;

        for (optind = 0; (option = next_option(argc, argv)) != -1;)
            if (option == *kind && (*kind == 'c' ? settings_add_file : settings_add_option)(
                                       settings, optarg, &error) < 0) {
                log_line(LEVEL_ERROR, "%s", error.text);
                good = false;
            }
    }
    if (settings_resolve(settings, &error) == 0)
        return good;
    if (good)
        log_line(LEVEL_ERROR, "%s", error.text);
    return false;
}

static void announce(const struct settings *settings, const struct server *server)
{
    if (settings->source == SOURCE_SIMULATED)
        log_line(LEVEL_INFO, "the pack and its voltages are simulated");
    if (settings->host.mode == DQ_SIMULATED)
        log_line(LEVEL_INFO, "the chip under test and its wire are simulated");
    log_flush();
    printf("bqbenchd %s is at %s\n", PACKAGE_VERSION, server_url(server));
    fflush(stdout);
    service_ready();
}

static void wait_for_signal(struct bench *bench, const sigset_t *signals)
{
    const int64_t period_ns = service_period_ns();
    const struct timespec period = clock_timespec(period_ns);
    struct snapshot now;

    do {
        bench_snapshot(bench, &now);
        service_report(&now);
    } while (sigtimedwait(signals, NULL, &period) < 0);
    service_stopping();
}

static void prepare_process(const struct settings *settings, sigset_t *signals)
{
    /* Threads inherit the mask, so only wait_for_signal() sees these. */
    sigemptyset(signals);
    sigaddset(signals, SIGTERM);
    sigaddset(signals, SIGINT);
    sigaddset(signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a full disk, and not a crash */
    if (settings->output_count > 0 || settings->has_stimulus || settings->host.mode == DQ_ON_GPIO ||
        settings->slave.mode == DQ_ON_GPIO)
        safe_guard_process();
#ifdef M_ARENA_MAX
    /* Each request's thread would otherwise grow a heap of its own. */
    mallopt(M_ARENA_MAX, 2);
#endif
}

static int serve(const struct settings *settings, struct error *error)
{
    struct services services = {.settings = settings};
    struct server *server = NULL;
    struct write_guard guard;
    sigset_t signals;
    bool started;

    prepare_process(settings, &signals);
    started = log_start_queue(error) == 0 && (server = server_bind(settings, error)) &&
              (services.store = store_open(settings->store.dir, settings->store.max_mb, error)) &&
              (services.bench = bench_start(settings, services.store, error));
    if (started)
        write_guard_install(&guard, services.bench, services.store);
    started = started &&
              (services.runner = runner_new(services.bench, services.store, settings, error)) &&
              server_start(server, &services, error) == 0;
    if (started) {
        announce(settings, server);
        wait_for_signal(services.bench, &signals);
    }
    /* The bench goes first: that drops the outputs, and answers every request that waits for it. */
    bench_stop(services.bench);
    server_stop(server);
    runner_free(services.runner);
    bench_free(services.bench);
    store_close(services.store);
    return started ? 0 : -1;
}

static int perform(enum task task, const struct settings *settings, bool settings_are_good)
{
    struct error error;

    /* A mistake elsewhere in the file must not leave a charger on. */
    if (task == TASK_MAKE_SAFE)
        return safe_outputs(settings) < 0 || !settings_are_good ? EXIT_FAILURE : EXIT_SUCCESS;
    if (!settings_are_good)
        return EXIT_BAD_SETTINGS;
    if (server_check_settings(settings, &error) < 0) {
        log_line(LEVEL_ERROR, "%s", error.text);
        return EXIT_BAD_SETTINGS;
    }
    for (unsigned i = 0; i < settings->output_count; i++)
        if (settings_boot_hazard(settings, i, &error))
            log_line(LEVEL_WARNING, "%s", error.text);
    if (task == TASK_CHECK) {
        puts("The settings are in order.");
    } else if (serve(settings, &error) < 0) {
        log_line(LEVEL_ERROR, "%s", error.text);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    struct settings settings;
    enum task task;
    int status;

    log_init();
    json_object_seed(0); /* before any thread starts */
    task = choose_task(argc, argv);
    if (task == TASK_MISUSED) {
        fputs(usage, stderr);
        return EXIT_BAD_SETTINGS;
    }
    if (task == TASK_HELP || task == TASK_VERSION) {
        fputs(task == TASK_HELP ? usage : "bqbenchd " PACKAGE_VERSION "\n", stdout);
        return EXIT_SUCCESS;
    }
    settings_init(&settings);
    status = perform(task, &settings, read_settings(argc, argv, &settings));
    settings_free(&settings);
    log_flush();
    return status;
}
