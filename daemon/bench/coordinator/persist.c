/* Keeps the gauges, the pack, the calibration and the lease across restarts. */
#include <math.h>
#include <string.h>

#include "daemon/bench/coordinator/state.h"
#include "daemon/bench/saved.h"
#include "daemon/log/log.h"

#define KEY_SIZE 160
#define LEASE_KEY "lease"
#define SAVE_PERIOD_NS (30 * NS_PER_S)

/*
 * What was simulated never comes back as measured, and a change of chip or straps in the settings
 * takes effect. Each such bench keeps a state of its own, so going back loses nothing.
 */
static void make_key(const struct bench *bench, const char *prefix, char key[KEY_SIZE])
{
    const struct settings *settings = bench->settings;
    char straps[SETUP_STRAPS_TEXT_SIZE];

    setup_format_straps(settings->chip, &settings->straps, straps);
    snprintf(key, KEY_SIZE, "%sgauge %s %s %s", prefix, bench->source.kind->name,
             settings->chip->name, straps);
}

/* What a simulated chip showed must not come to judge a real one. */
static const char *points_key(const struct bench *bench)
{
    return bench->dut.link.kind->simulated ? "open points, simulated" : "open points";
}

static void save_gauges(struct bench *bench, const struct date *now)
{
    const struct link *link = &bench->dut.link;
    const struct saved_gauges saved = {
        .date = *now,
        .emu = bench->emu.gauge,
        .sim_chip = link->kind->gauge ? link->kind->gauge_without_faults(link) : bench->emu.gauge,
        .pack = bench->pack,
        .written = *compare_get_written(bench->compare),
    };
    char key[KEY_SIZE];

    make_key(bench, "", key);
    store_put_state(bench->store, key, saved_gauges_encode(&saved));
}

bool persist_save(struct bench *bench, int64_t now_ns)
{
    const bool changed = bench->state_changed || bench->lease_changed || bench->calibration.changed;
    char key[CALIBRATION_KEY_SIZE];
    struct date now;

    if (!changed && now_ns - bench->saved_ns < SAVE_PERIOD_NS)
        return false;
    now = date_later(&bench->started);
    save_gauges(bench, &now);
    if (bench->emu.points.changed)
        store_put_state(bench->store, points_key(bench), fixed_points_save(&bench->emu.points));
    if (bench->lease_changed)
        store_put_state(bench->store, LEASE_KEY, saved_lease_encode(&bench->lease, &now, now_ns));
    if (bench->calibration.changed) {
        calibration_key(&bench->calibration, key);
        store_put_state(bench->store, key, calibration_save(&bench->calibration));
    }
    bench->state_changed = bench->lease_changed = bench->calibration.changed = false;
    bench->saved_ns = now_ns;
    return changed;
}

static void report_gap(struct bench *bench)
{
    const double gap_s = date_seconds_between(&bench->restored_from, &bench->started);
    char when[48] = "an unknown time";

    if (!isnan(gap_s))
        snprintf(when, sizeof(when), "%.1f s", gap_s);
    journal_event(&bench->journal, "restart",
                  "The emulation was restored from %s ago; nothing was counted since.", when);
    log_line(LEVEL_INFO, "restored the %s's state from %s ago", bench->emu.gauge.chip->name, when);
}

static void start_anew(struct bench *bench, const char *why)
{
    const struct settings *settings = bench->settings;
    const struct pack pack = settings_pack(settings, settings->chip, &settings->straps);

    setup_power_on(bench, &pack, &(struct gauge_request){.chip = pack.chip, .straps = pack.straps});
    if (!why)
        return;
    journal_event(&bench->journal, "restart", "The emulation could not go on: %s.", why);
    log_line(LEVEL_WARNING, "the emulation could not go on: %s", why);
}

/* The choice of another chip for the simulated pack does not outlast the daemon. */
static bool is_alike(const struct bq_gauge *one, const struct bq_gauge *other)
{
    return one->chip == other->chip &&
           memcmp(&one->straps, &other->straps, sizeof(one->straps)) == 0;
}

static void go_on(struct bench *bench, struct saved_gauges *saved)
{
    const struct settings *settings = bench->settings;
    struct error refusal;

    if (saved->pack.id && setup_admit_pack(bench, &saved->pack, &refusal) < 0) {
        error_prefix(&refusal, "\"%s\" is off the bench", saved->pack.name);
        start_anew(bench, refusal.text);
        return;
    }
    if (!saved->pack.id)
        saved->pack = bench->source.kind->makes_pack
                          ? settings_pack(settings, saved->emu.chip, &saved->emu.straps)
                          : settings_pack(settings, settings->chip, &settings->straps);
    setup_install(bench, &saved->pack, &saved->emu,
                  saved->together || !is_alike(&saved->sim_chip, &saved->emu) ? &saved->emu
                                                                              : &saved->sim_chip);
    compare_recall_written(bench->compare, &saved->written);
    bench->restored = true;
    bench->restored_from = saved->date;
    report_gap(bench);
}

static int restore_gauges(struct bench *bench, struct error *error)
{
    struct saved_gauges saved;
    enum saved_result result;
    char key[KEY_SIZE];
    json_t *value;

    make_key(bench, "", key);
    value = store_get_state(bench->store, key);
    if (!value) {
        start_anew(bench, NULL);
        return 0;
    }
    result = saved_gauges_decode(&saved, value);
    if (result == SAVED_OK) {
        go_on(bench, &saved);
    } else if (result == SAVED_DAMAGED) {
        make_key(bench, "damaged ", key);
        store_put_state(bench->store, key, json_incref(value));
        start_anew(bench, "its saved state is damaged, and has been put aside in the store");
    }
    json_decref(value);
    if (result != SAVED_BY_LATER_RELEASE)
        return 0;
    return error_set(error,
                     "the emulation's state in %s is from a later release; move that folder aside, "
                     "or set store.dir elsewhere",
                     store_folder(bench->store));
}

int persist_restore(struct bench *bench, struct error *error)
{
    char key[CALIBRATION_KEY_SIZE];
    json_t *value;

    calibration_key(&bench->calibration, key);
    value = store_get_state(bench->store, key);
    calibration_load(&bench->calibration, value);
    json_decref(value);

    value = store_get_state(bench->store, LEASE_KEY);
    saved_lease_decode(&bench->lease, value, &bench->started, bench->journal.now_ns);
    json_decref(value);

    value = store_get_state(bench->store, points_key(bench));
    fixed_points_init(&bench->emu.points, bench->settings->chip, &bench->settings->open_points,
                      value);
    json_decref(value);
    return restore_gauges(bench, error);
}
