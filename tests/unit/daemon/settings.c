#include <arpa/inet.h>
#include <string.h>

#include "daemon/settings/settings.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

static struct settings settings;
static struct error error;

static int load(const char *text)
{
    settings_free(&settings);
    settings_init(&settings);
    if (settings_add_ini(&settings, "bench.ini", text, &error) < 0)
        return -1;
    return settings_resolve(&settings, &error);
}

static struct limits limits_now(void)
{
    const struct pack pack = settings_pack(&settings, settings.chip, &settings.straps);

    return settings_limits(&settings, &pack);
}

TEST(the_defaults_are_a_simulated_bench_on_loopback)
{
    ck_assert_int_eq(load(""), 0);
    ck_assert_uint_eq(ntohl(settings.http.listen.v4.sin_addr.s_addr), 0x7f000001);
    ck_assert_uint_eq(ntohs(settings.http.listen.v4.sin_port), 2011);
    ck_assert_str_eq(settings.chip->name, "bq2011");
    ck_assert(settings.source == SOURCE_SIMULATED && settings.poll);
    ck_assert_int_eq(settings.host.mode, DQ_SIMULATED);
    ck_assert_int_eq(settings.slave.mode, DQ_OFF);
    ck_assert_double_eq(limits_now().cell_max_v, 1.8);
    ck_assert_double_eq(limits_now().on_max_s, 16 * 3600);
}

TEST(defaults_follow_the_source_and_the_chip)
{
    ck_assert_int_eq(load("source.type = ads131m02\ngauge.chip = bq2050\npack.capacity_mah = 900"),
                     0);
    ck_assert_int_eq(settings.host.mode, DQ_OFF);
    ck_assert_int_eq(settings.temperature.source, TEMP_ASSUMED);
    ck_assert_double_eq(limits_now().cell_max_v, 4.2);
    ck_assert_double_eq(limits_now().cell_min_v, 2.7);
    ck_assert_double_eq(limits_now().current_max_ma, 3600);
}

static const char *const spellings[] = {
    "[pack]\ncells = 4\n[dq]\nhost = !20,21\n",
    "[PACK]\r\nCells=4\r\n\r\n[ dq ]\r\nHOST: !20 , 21",
    "[pack]\n\302\240cells\302\240= 4\n[dq]\nhost =\302\240!20,21",
    "[pack]\rcells = 4\r[dq]\rhost = !20,21\r",
    "# Pr\374fstand\n[pack] ; the pack\n  cells = \"4\" # four\n\tdq.host = '!20,21'\n",
};

TEST_EACH(a_file_may_be_spelled_as_people_do, COUNT_OF(spellings))
{
    const struct dq_wiring *wiring = &settings.host.wiring;

    ck_assert_msg(load(spellings[_i]) == 0, "%s", error.text);
    ck_assert_int_eq(settings.pack.cells, 4);
    ck_assert(wiring->drive.offset == 20 && wiring->drive.inverted);
    ck_assert(wiring->sense.offset == 21 && !wiring->sense.inverted);
}

static const struct {
    const char *text, *where, *hint;
} mistakes[] = {
    {"[pack]\n\ncels = 4", "line 3: pack.cels", "sense_mohm, cells"},
    {"[pak]\ncells = 4", "line 2: pak.cells", "gauge, pack, source"},
    {"My bench\n[pack]", "line 1", "key = value"},
    {"[pack]\ncells = 4\ncells = 5", "line 3", "line 2"},
    {"[pack]\ncells = 4.5", "line 2: pack.cells", "whole"},
    {"[pack]\nsense_mohm = 2,5", "line 2", "decimal point"},
    {"[pack]\nsense_mohm = 0", "line 2", "0.01"},
    {"[gauge]\nchip = bq2014", "line 2", "bq2011j"},
    {"[gauge]\nstraps = PROG1=L\nchip = bq2011", "line 2", "PFC"},
    {"[source]\ntype = adc", "line 2", "sim, ads131m02"},
    {"[source]\ntype = ads131m02\nsr_channel = 9", "line 3", "source.sr_channel"},
    {"[source]\nsr_scale = 0", "line 2", "hide"},
    {"[http]\nlisten = 0.0.0.0:2011", "line 2", "token_file"},
    {"[http]\nlisten = [::]:2011", "line 2", "token_file"},
    {"[http]\nlisten = 127.0.0.1:70000", "line 2", "port"},
    {"[http]\ntls_key_file = k", "line 2", "tls_cert_file"},
    {"[dq]\nhost = 20,21,22", "line 2", "drive and sense"},
    {"[dq]\nslave = sim", "line 2", "off, one line"},
    {"[dq]\nhost = 20\n[outputs]\nfan = 20", "line 4", "used by dq.host"},
    {"[outputs]\nmy fan = 20", "line 2", "letters"},
    {"[outputs]\nload = 25\n[source]\ntype = ads131m02", "line 2", "sb_scale"},
    {"[clock]\nspeed = 2\n[source]\ntype = ads131m02", "line 2", "real time"},
    {"[limits]\ncell_min_v = 2", "line 2", "1.8 V"},
    {"[limits]\ncell_detect_v = 2", "line 2", "cell_max_v"},
    {"[source]\nsb_scale = 2\npack_scale = 12", "line 2", "takes its place"},
    {"[outputs]\ncharger = 24\n[source]\ntype = none\npack_scale = 6", "line 2", "add an ADC"},
    {"[temperature]\nsource = chip", "line 2", "dq.host"},
};

TEST_EACH(a_mistake_is_named_with_its_line_and_the_way_out, COUNT_OF(mistakes))
{
    ck_assert_int_eq(load(mistakes[_i].text), -1);
    ck_assert_msg(strstr(error.text, mistakes[_i].where), "%s", error.text);
    ck_assert_msg(strstr(error.text, mistakes[_i].hint), "%s", error.text);
}

TEST(a_line_that_is_too_long_is_refused_and_never_cut)
{
    char text[400] = "[store]\ndir = ";

    memset(text + strlen(text), 'a', 300);
    ck_assert_int_eq(load(text), -1);
    ck_assert_msg(strstr(error.text, "line 2: the line is longer"), "%s", error.text);
}

TEST(outputs_are_known_despite_other_mistakes)
{
    ck_assert_int_eq(load("nonsense\n[pack]\ncels = 1\ncells = x\n[outputs]\ncharger = !24"), -1);
    ck_assert_int_eq(settings_resolve(&settings, &error), -1);
    ck_assert_uint_eq(settings.output_count, 1);
    ck_assert(settings.outputs[0].line.offset == 24 && settings.outputs[0].line.inverted);
}

TEST(a_damaged_file_is_taken_within_range_or_refused_with_its_line)
{
    static const char sound[] = "[pack]\ncells = 12\nsense_mohm = 2.5\n[dq]\nhost = 20,21\n"
                                "[gauge]\nstraps = PFC=L\n[outputs]\nload = !25\n";

    unit_seed(1);
    for (int round = 0; round < 3000; round++) {
        char text[sizeof(sound)];

        memcpy(text, sound, sizeof(sound));
        for (int64_t left = unit_between(1, 3); left > 0; left--)
            text[unit_between(0, sizeof(sound) - 2)] = (char)unit_between(1, 255);
        if (load(text) == 0)
            ck_assert(settings.pack.cells >= 1 && settings.pack.sense_mohm >= 0.01);
        else
            ck_assert_msg(strncmp(error.text, "bench.ini, line ", 16) == 0, "%s", error.text);
    }
}
