#include "daemon/bench/snapshot.h"

#include <math.h>

#include "daemon/json/fields.h"
#include "hal/clock.h"
#include "lib/text/text.h"

/* The bench publishes ten times a second, so this much silence means that it has hung. */
#define HUNG_NS (3 * NS_PER_S)
#define MAX_INPUT_AGE_S 1.0

const char *const problem_names[] = {
    [PROBLEM_INPUTS] = "inputs",
    [PROBLEM_ADC] = "adc",
    [PROBLEM_TEMPERATURE] = "temperature",
    [PROBLEM_LINK] = "link",
    [PROBLEM_SLAVE] = "slave",
    [PROBLEM_OUTPUTS] = "outputs",
    [PROBLEM_LEDS] = "leds",
    [PROBLEM_REALTIME] = "realtime",
    [PROBLEM_STORE] = "store",
    [PROBLEM_EMULATION] = "emulation",
    [PROBLEM_STIMULUS] = "stimulus",
    NULL,
};
const char *const pack_mode_names[] = {
    [PACK_CYCLE] = "cycle", [PACK_OUTPUTS] = "outputs", [PACK_REPLAY] = "replay", NULL};
const char *const wire_fault_names[] = {
    [DQ_SIM_HEALTHY] = "none",
    [DQ_SIM_UNPLUGGED] = "unplugged",
    [DQ_SIM_STUCK_LOW] = "stuck_low",
    [DQ_SIM_CUT_REPLIES] = "cut_replies",
    NULL,
};

static void withdraw_verdict(struct compare_report *report)
{
    report->verdict = COMPARE_NO_DATA;
    report->row_count = 0;
    text_copy(report->explanation, sizeof(report->explanation),
              "The last measurements are too old to compare.");
}

/* Simulated values age in the bench's time, which stands still if the bench does. */
void snapshot_age(struct snapshot *snapshot, int64_t now_ns)
{
    struct inputs_state *inputs = &snapshot->inputs;
    struct dut_state *dut = &snapshot->dut;

    if (now_ns - snapshot->taken_ns > HUNG_NS)
        snapshot->alive = false;
    if (inputs->sampled_ns)
        inputs->age_s = (double)(now_ns - inputs->sampled_ns) / NS_PER_S;
    dut->aged_ns = now_ns;
    if (!dut->instant && dut->read_ns)
        dut->age_s = (double)(now_ns - dut->read_ns) / NS_PER_S;

    if (inputs->sampled_ns && inputs->ok && inputs->age_s > MAX_INPUT_AGE_S) {
        inputs->ok = false;
        withdraw_verdict(&snapshot->compare);
    }
    if (!dut->instant && dut->device.valid && now_ns - dut->read_ns > dut->lasts_ns) {
        dut->device.valid = false;
        withdraw_verdict(&snapshot->compare);
    }
}

void device_state_show(struct device_state *device, const struct bq_gauge *gauge)
{
    bq_gauge_leds(gauge, device->leds);
    device->empty = bq_gauge_empty(gauge);
    device->valid = true;
}

uint32_t dut_state_shown(const struct dut_state *dut)
{
    if (dut->device.valid)
        return READOUT_ALL;
    return dut->overhears ? readout_since(&dut->readout, dut->aged_ns - OVERHEARD_LASTS_NS) : 0;
}

double dut_state_age_s(const struct dut_state *dut, uint8_t id)
{
    return dut->instant ? dut->age_s : (double)(dut->aged_ns - dut->readout.read_ns[id]) / NS_PER_S;
}

int dut_state_require(const struct dut_state *dut, struct error *error)
{
    if (dut->overhears)
        return error_set_kind(error, ERROR_CONFLICT,
                              "dq.listen only overhears the chip, and cannot ask it anything; what "
                              "has been heard is in the status and the trace");
    if (dut->present)
        return 0;
    return error_set_kind(
        error, ERROR_CONFLICT,
        "this bench has no chip under test; set dq.host to its GPIO line or serial adapter");
}

int snapshot_require_chip(const struct snapshot *snapshot, struct error *error)
{
    return dut_state_require(&snapshot->dut, error);
}

int snapshot_find_output(const struct snapshot *snapshot, const char *name, struct error *error)
{
    const char *names[COUNT_OF(snapshot->outputs) + 1] = {0};
    int index;

    if (snapshot->output_count == 0)
        return error_set_kind(error, ERROR_NOT_FOUND,
                              "this bench has no outputs; name one in the settings, as in "
                              "outputs.charger = 24");
    for (unsigned i = 0; i < snapshot->output_count; i++)
        names[i] = snapshot->outputs[i].name;
    index = choice_find(names, name, error);
    if (index >= 0)
        return index;
    error->kind = ERROR_NOT_FOUND;
    return error_prefix(error, "no such output");
}

void snapshot_power_on(struct snapshot *snapshot, const struct bq_chip *chip,
                       const struct bq_straps *straps)
{
    bq_gauge_init(&snapshot->gauge, chip, straps);
    if (snapshot->can.swap_pack)
        snapshot->pack = settings_pack_round(snapshot->settings, &snapshot->pack, chip, straps);
}

const struct bq_chip *snapshot_simulated_chip(const struct snapshot *snapshot)
{
    return snapshot->simulation.chip ? snapshot->simulation.chip : snapshot->gauge.chip;
}

bool snapshot_dut_is_imitated(const struct snapshot *snapshot)
{
    return snapshot->dut.simulated || snapshot->dut.own_slave;
}

double snapshot_mah_per_count(const struct snapshot *snapshot)
{
    return setup_mah_per_count(&snapshot->gauge.config, &snapshot->pack.wiring);
}

double snapshot_current_ma(const struct snapshot *snapshot, double sr_uv)
{
    return pack_current_ma(&snapshot->pack, sr_uv);
}

double snapshot_cell_v(const struct snapshot *snapshot)
{
    return pack_cell_v(&snapshot->pack, snapshot->inputs.pins.sb_uv);
}
