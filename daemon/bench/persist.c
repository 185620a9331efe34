/* Keeps the emulation's state, and the simulated chip's, across restarts. */
#include <math.h>
#include <string.h>

#include "daemon/bench/internal.h"
#include "daemon/log/log.h"
#include "lib/text/text.h"

#define FORMAT_VERSION 1
#define KEY_SIZE 160

/*
 * What was simulated never comes back as measured, and a change of chip or straps in the settings
 * takes effect. Each such bench keeps a state of its own, so going back loses nothing.
 */
static void make_key(const struct settings *settings, char key[KEY_SIZE])
{
    char straps[SETUP_STRAPS_TEXT_SIZE];

    setup_format_straps(settings->chip, &settings->straps, straps);
    snprintf(key, KEY_SIZE, "gauge %s %s %s", settings->simulated ? "simulated" : "measured",
             settings->chip->name, straps);
}

static json_t *encode(const struct bq_gauge *gauge)
{
    uint8_t bytes[BQ_STATE_SIZE];
    char hex[2 * BQ_STATE_SIZE + 1];

    text_from_bytes(hex, bytes, bq_gauge_save(gauge, bytes));
    return json_string(hex);
}

static bool decode(const char *hex, struct bq_gauge *gauge)
{
    uint8_t bytes[BQ_STATE_SIZE];
    const long size = text_to_bytes(hex, bytes, sizeof(bytes));

    return size > 0 && bq_gauge_load(gauge, bytes, (size_t)size);
}

void persist_save(struct bench *bench)
{
    struct sim_chip healthy = bench->dut.sim;
    char key[KEY_SIZE];

    sim_chip_set_errors(&healthy, &(struct sim_chip_errors){0});
    make_key(bench->settings, key);
    store_put_state(
        bench->store, key,
        json_pack("{s:i, s:f, s:o, s:o}", "format", FORMAT_VERSION, "saved_unix_s", clock_unix_s(),
                  "emu", encode(&bench->now.gauge), "sim_chip",
                  encode(bench->now.dut.simulated ? &healthy.gauge : &bench->now.gauge)));
    bench->state_changed = false;
    bench->saved_ns = clock_now_ns();
}

static void report_gap(struct bench *bench, double saved_unix_s)
{
    const double gap_s = fmax(clock_unix_s() - saved_unix_s, 0);

    bench->now.restart_gap_s = gap_s;
    bench_event(bench, "restart",
                "The emulation was restored from %.1f s ago; nothing was counted since.", gap_s);
    log_line(LEVEL_INFO, "restored the %s's state from %.1f s ago", bench->now.gauge.chip->name,
             gap_s);
}

int persist_restore(struct bench *bench, struct error *error)
{
    struct bq_gauge emu = bench->now.gauge, chip = emu;
    const char *emu_hex, *chip_hex;
    double saved_unix_s;
    char key[KEY_SIZE];
    int format, result = 0;
    json_t *value;

    make_key(bench->settings, key);
    value = store_get_state(bench->store, key);
    if (!value) {
        emu_power_on(bench,
                     &(struct gauge_request){bench->settings->chip, bench->settings->straps});
    } else if (json_unpack(value, "{s:i, s:F, s:s, s:s}", "format", &format, "saved_unix_s",
                           &saved_unix_s, "emu", &emu_hex, "sim_chip", &chip_hex) == 0 &&
               format == FORMAT_VERSION && decode(emu_hex, &emu) && decode(chip_hex, &chip) &&
               emu.chip == chip.chip) {
        emu_install(bench, &emu, strcmp(emu_hex, chip_hex) == 0 ? &emu : &chip);
        report_gap(bench, saved_unix_s);
    } else {
        result = error_set(error,
                           "the emulation's state in %s is damaged or from a later release; move "
                           "that folder aside, or set store.dir elsewhere",
                           store_folder(bench->store));
    }
    json_decref(value);
    return result;
}
