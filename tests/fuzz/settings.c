/* Any bytes as a settings file. What follows each form feed is a --set option instead. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/json/document.h"
#include "daemon/settings/settings.h"
#include "tests/fuzz/require.h"

static bool accepted(int result, const struct error *error)
{
    if (result < 0)
        require_message(error);
    return result >= 0;
}

static void add_file(struct settings *settings, const char *bytes, size_t size)
{
    struct error error = {0};
    char *text = document_decode(bytes, size, &error);

    accepted(text ? settings_add_ini(settings, "bench.ini", text, &error) : -1, &error);
    free(text);
}

static void add_option(struct settings *settings, const char *bytes, size_t size)
{
    struct error error = {0};
    char *text = strndup(bytes, size);

    accepted(settings_add_option(settings, text, &error), &error);
    free(text);
}

/* What the rest of the daemon takes for granted. */
static void check_resolved(const struct settings *settings)
{
    const union listen_address *address = &settings->http.listen;
    struct bq_config config;
    const struct pack pack = settings_pack(settings, settings->chip, &settings->straps);
    struct limits limits;

    assert(bq_chip_configure(settings->chip, &settings->straps, &config));
    limits = settings_limits(settings, &pack);
    assert(limits.cell_min_v < limits.cell_max_v && limits.cell_max_v <= 5);
    assert(limits.current_max_ma > 0 && isfinite(limits.current_max_ma));
    assert(limits.on_max_s > 0 && isfinite(limits.on_max_s) && isfinite(limits.temp_max_c));
    assert(settings->pack.cells >= 1 && settings->pack.sense_mohm > 0);
    assert(isnormal(settings->front_end.sr_scale) && settings->front_end.sb_scale > 0);
    assert(settings->source == SOURCE_SIMULATED || settings->clock_speed == 1);
    assert(settings->http.token_file[0] ||
           (address->any.sa_family == AF_INET6 ? IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr)
                                               : ntohl(address->v4.sin_addr.s_addr) >> 24 == 127));
    for (unsigned i = 0; i < settings->output_count; i++)
        for (unsigned before = 0; before < i; before++)
            assert(settings->outputs[i].line.offset != settings->outputs[before].line.offset);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *part = (const char *)data, *const end = part + size;
    struct error error = {0};
    struct settings settings;
    json_t *view;

    settings_init(&settings);
    for (bool first = true; part < end; first = false) {
        const char *feed = memchr(part, '\f', (size_t)(end - part));

        (first ? add_file : add_option)(&settings, part, (size_t)((feed ? feed : end) - part));
        part = feed ? feed + 1 : end;
    }
    /* Like the daemon, this goes on past errors: --safe-outputs needs whatever can be had. */
    if (accepted(settings_resolve(&settings, &error), &error))
        check_resolved(&settings);
    assert(settings.output_count <= MAX_OUTPUTS);
    view = settings_view(&settings);
    assert(json_object_get(view, "http.listen"));
    json_decref(view);
    settings_free(&settings);
    return 0;
}
