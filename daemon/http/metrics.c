/* The bench in Prometheus's text format. A value that is not known is left out. */
#include <math.h>

#include "daemon/http/internal.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"
#include "lib/text/text.h"

#define COULOMBS_PER_MAH 3.6

static void declare(FILE *out, const char *name, const char *type, const char *help)
{
    fprintf(out, "# HELP bqbench_%s %s\n# TYPE bqbench_%s %s\n", name, help, name, type);
}

/* Labels' values are the project's own words, or output names, none of which needs escaping. */
static void sample(FILE *out, const char *name, const char *label, const char *value, double number)
{
    if (isnan(number))
        return;
    if (label)
        fprintf(out, "bqbench_%s{%s=\"%s\"} %.15g\n", name, label, value, number + 0.0);
    else
        fprintf(out, "bqbench_%s %.15g\n", name, number + 0.0);
}

static void single(FILE *out, const char *name, const char *type, const char *help, double number)
{
    declare(out, name, type, help);
    sample(out, name, NULL, NULL, number);
}

static void write_inputs(FILE *out, const struct snapshot *now)
{
    const struct inputs_state *inputs = &now->inputs;
    /* The label keeps a simulated bench from passing for a real one in a chart of many. */
    const char *simulated = inputs->simulated ? "true" : "false";
    const struct {
        const char *name, *help;
        double value;
    } rows[] = {
        {"inputs_ok", "1 while SR and SB are known.", inputs->ok},
        {"current_amperes", "Current into the pack.",
         inputs->ok ? snapshot_current_ma(now, inputs->pins.sr_uv) / 1e3 : NAN},
        {"cell_volts", "Voltage of one cell.", inputs->ok ? snapshot_cell_v(now) : NAN},
        {"temperature_celsius", "Temperature, if a sensor or the model gives it.",
         inputs->temp_known && inputs->temp_source != TEMP_FIXED ? inputs->pins.temp_mc / 1e3
                                                                 : NAN},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        declare(out, rows[i].name, "gauge", rows[i].help);
        sample(out, rows[i].name, "simulated", simulated, rows[i].value);
    }
    single(out, "inputs_gap_seconds_total", "counter", "Time without inputs.",
           (double)inputs->gap_us / US_PER_S);
    if (now->settings->source != SOURCE_ADC)
        return;
    single(out, "adc_samples_total", "counter", "Good samples.", (double)inputs->sampler.samples);
    single(out, "adc_corrupt_frames_total", "counter", "Frames that failed their check.",
           (double)inputs->sampler.corrupt_frames);
    single(out, "adc_brownouts_total", "counter", "Times that the ADC lost its settings.",
           (double)inputs->sampler.brownouts);
}

static void write_charge(FILE *out, const struct snapshot *now, const char *name, const char *help,
                         int (*counts)(const struct bq_registers *))
{
    const double coulombs = snapshot_mah_per_count(now) * COULOMBS_PER_MAH;
    const char *format = "bqbench_%s{device=\"%s\",simulated=\"%s\"} %.9g\n";

    declare(out, name, "gauge", help);
    if (now->settings->source != SOURCE_NONE)
        fprintf(out, format, name, "emu", now->inputs.simulated ? "true" : "false",
                counts(&now->emu.registers) * coulombs);
    if (now->dut.device.valid)
        fprintf(out, format, name, "dut", snapshot_dut_is_imitated(now) ? "true" : "false",
                counts(&now->dut.device.registers) * coulombs);
}

static void write_health(FILE *out, const struct health *health)
{
    declare(out, "health", "gauge", "1 for what has been shown of the chip.");
    for (enum health_state state = HEALTH_UNTESTED; state <= HEALTH_FAULTY; state++)
        sample(out, "health", "state", health_state_name(state), health->state == state);
    declare(out, "health_check", "gauge", "1 for each check's state.");
    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        for (enum health_state state = HEALTH_UNTESTED; state <= HEALTH_FAULTY; state++)
            fprintf(out, "bqbench_health_check{check=\"%s\",state=\"%s\"} %d\n",
                    health_check_name(check), health_state_name(state),
                    health->checks[check].state == state);
}

static void write_link(FILE *out, const struct snapshot *now)
{
    write_health(out, &now->compare.health);
    declare(out, "compare_verdict", "gauge", "1 for the present verdict.");
    for (int verdict = COMPARE_NO_DATA; verdict <= COMPARE_DIVERGED; verdict++)
        sample(out, "compare_verdict", "verdict", compare_verdict_name(verdict),
               (int)now->compare.verdict == verdict);
    if (!now->dut.present)
        return;
    declare(out, "dq_link", "gauge", "1 for the link's present state.");
    for (int link = 0; link < DQ_LINK_COUNT; link++)
        sample(out, "dq_link", "state", dq_link_name(link), (int)now->dut.link == link);
    declare(out, "dq_frames_total", "counter", "The host's attempts, by how they ended.");
    for (int link = 0; link < DQ_LINK_COUNT; link++)
        sample(out, "dq_frames_total", "result", dq_link_name(link),
               (double)now->dut.stats.frames[link]);
    single(out, "dq_abandoned_frames_total", "counter", "Frames that the host gave up as late.",
           (double)now->dut.stats.abandoned);
    single(out, "dq_worst_latency_seconds", "gauge", "The latest that the host's thread has woken.",
           now->dut.stats.worst_latency_us / 1e6);
}

static void write_bench(FILE *out, const struct snapshot *now)
{
    declare(out, "output_on", "gauge", "1 while the output is on.");
    for (unsigned i = 0; i < now->output_count; i++)
        sample(out, "output_on", "output", now->outputs[i].name, now->outputs[i].on);
    declare(out, "output_tripped", "gauge", "1 while the output is off by its interlock.");
    for (unsigned i = 0; i < now->output_count; i++)
        sample(out, "output_tripped", "output", now->outputs[i].name, now->outputs[i].tripped);
    declare(out, "problem", "gauge", "1 while this part has a fault.");
    for (int problem = 0; problem < PROBLEM_COUNT; problem++)
        sample(out, "problem", "name", problem_names[problem], now->problems[problem][0] != '\0');
    single(out, "run_active", "gauge", "1 during a run.", now->run.active);
    single(out, "lease_held", "gauge", "1 while the bench is leased.",
           lease_is_held(&now->lease, clock_now_ns()));
    single(out, "store_used_bytes", "gauge", "The store's size.", now->store.used_mb * 1e6);
    single(out, "store_limit_bytes", "gauge", "The store's cap.", now->store.max_mb * 1e6);
    single(out, "start_time_seconds", "gauge", "When the daemon started.", now->started_unix_s);
}

int get_metrics(struct call *call)
{
    const struct server *server = call->server;
    struct snapshot now;
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    if (!out)
        return reply_json(call, NULL);
    call_snapshot(call, &now);
    declare(out, "info", "gauge", "What this bench is.");
    fprintf(out, "bqbench_info{version=\"%s\",chip=\"%s\",source=\"%s\"} 1\n", PACKAGE_VERSION,
            now.gauge.chip->name, server->services.settings->adc.type);
    write_inputs(out, &now);
    write_charge(out, &now, "nac_coulombs", "Available charge; 3.6 C is 1 mAh.", registers_nac);
    write_charge(out, &now, "lmd_coulombs", "Learned capacity; 3.6 C is 1 mAh.", registers_full);
    write_link(out, &now);
    write_bench(out, &now);
    single(out, "http_requests_total", "counter", "Requests.", (double)server->requests);
    single(out, "http_errors_total", "counter", "Requests that got an error.",
           (double)server->refusals);
    single(out, "http_connections", "gauge", "Open connections.", server->connections);
    single(out, "http_streams", "gauge", "Open event streams.", server->stream_count);
    fclose(out);
    return reply_text(call, text, "text/plain; version=0.0.4; charset=utf-8");
}
