/* The emulation: changes to it from outside, its events, and its face on the slave's wire. */
#include <math.h>

#include "daemon/bench/internal.h"
#include "lib/text/text.h"

static void announce(struct bench *bench, enum bq_event which)
{
    struct event event = {0};
    struct bq_registers registers;
    const char *text = "The emulation was reset.";

    if (which == BQ_EVENT_VALID_CHARGE)
        text = "The emulation counted a valid charge.";
    else if (which == BQ_EVENT_FULL)
        text = "The emulation's NAC reached full.";
    else if (which == BQ_EVENT_EDV)
        text = "The emulation saw the end-of-discharge voltage.";
    else if (which == BQ_EVENT_EDVF)
        text = "The emulation saw the final end-of-discharge voltage.";
    text_copy(event.type, sizeof(event.type), bq_event_name(which));
    text_copy(event.text, sizeof(event.text), text);
    if (which == BQ_EVENT_LEARNED) {
        bq_gauge_registers(&bench->now.gauge, &registers);
        event.lmd = registers.value[BQ_LMD];
        event.mah = registers_full(&registers) * snapshot_mah_per_count(&bench->now);
        snprintf(event.text, sizeof(event.text), "The emulation learned LMD %02Xh, %.0f mAh.",
                 event.lmd, event.mah);
    }
    records_add_event(bench, &event);
}

void emu_note_events(struct bench *bench, unsigned events)
{
    for (unsigned bit = 0; bit < BQ_EVENT_COUNT; bit++)
        if (events & 1U << bit)
            announce(bench, 1 << bit);
    bench->state_changed = bench->recorder.wanted = true;
}

static void note_change(struct bench *bench)
{
    bench->state_changed = bench->recorder.wanted = bench->recorder.state_changed = true;
    bench->emu_rate = (struct nac_rate){0};
    dut_restart_pass(bench);
}

void emu_write(struct bench *bench, uint8_t address, uint8_t value)
{
    emu_note_events(bench, bq_gauge_write(&bench->now.gauge, address, value));
    compare_write(bench->compare, address, value);
    note_change(bench);
}

void emu_reset(struct bench *bench)
{
    const struct bq_chip *chip = bench->now.gauge.chip;

    for (size_t i = 0; i < chip->reset_write_count; i++)
        emu_write(bench, chip->reset_writes[i].address, chip->reset_writes[i].value);
}

void emu_restart_compare(struct bench *bench, enum compare_origin origin)
{
    compare_start(bench->compare, &bench->now.gauge, origin, bench->now.time_us);
    bench->dut.judged = COMPARE_NO_DATA;
    bench->now.restart_gap_s = NAN;
    note_change(bench);
}

void emu_adopt_chip(struct bench *bench)
{
    bq_gauge_adopt(&bench->now.gauge, &bench->dut.reading.registers);
    emu_restart_compare(bench, COMPARE_SYNCED);
    bench_event(bench, "sync", "The emulation started from the chip's registers; DCR is unknown.");
}

void emu_install(struct bench *bench, const struct bq_gauge *gauge, const struct bq_gauge *sim_chip)
{
    struct snapshot *now = &bench->now;
    const int polarity = now->gauge.chip ? now->gauge.chip->discharge_sign : 0;

    outputs_drop_all(bench, "the gauge was powered on afresh");
    /* The history's numbers are in the gauge's own units. */
    if (gauge->chip != now->gauge.chip ||
        gauge->config.counts_per_mvh != now->gauge.config.counts_per_mvh)
        records_clear_history(bench);
    if (polarity != gauge->chip->discharge_sign)
        now->inputs.average_sr_uv = NAN;
    now->gauge = *gauge;
    now->chemistry = settings_chemistry(bench->settings, gauge->chip);
    now->limits = settings_limits(bench->settings, gauge->chip, &gauge->config);
    now->dut.device.valid = false;
    bench->dut.rate = (struct nac_rate){0};
    sim_chip_init(&bench->dut.sim, sim_chip);
    sim_chip_set_errors(&bench->dut.sim, &now->dut.errors);
    sim_fit_pack(bench);
    emu_restart_compare(bench, now->dut.simulated && gauge == sim_chip ? COMPARE_TOGETHER
                                                                       : COMPARE_UNSYNCED);
}

void emu_power_on(struct bench *bench, const struct gauge_request *request)
{
    char straps[SETUP_STRAPS_TEXT_SIZE];
    struct bq_gauge gauge;

    bq_gauge_init(&gauge, request->chip, &request->straps);
    emu_install(bench, &gauge, &gauge);
    setup_format_straps(request->chip, &request->straps, straps);
    bench_event(bench, "power_on", "The emulation powered on as a %s with %s.", request->chip->name,
                straps);
}

void device_show(struct device_state *device, const struct bq_gauge *gauge)
{
    bq_gauge_leds(gauge, device->leds);
    device->empty = bq_gauge_empty(gauge);
    device->valid = true;
}

void emu_update(struct bench *bench)
{
    struct snapshot *now = &bench->now;

    if (bench->slave) {
        emu_serve_slave(bench);
        dq_slave_publish(bench->slave, &now->gauge);
    }
    bq_gauge_registers(&now->gauge, &now->emu.registers);
    device_show(&now->emu, &now->gauge);
    now->emu.counts_per_s = nac_rate_update(&bench->emu_rate, now->time_us, &now->emu.registers);
}

void emu_serve_slave(struct bench *bench)
{
    struct bq_write write;

    while (bench->slave && dq_slave_take_write(bench->slave, &write))
        emu_write(bench, write.address, write.value);
}

void emu_open_slave(struct bench *bench)
{
    const struct settings *settings = bench->settings;
    struct error error;

    if (!bench->now.has_slave || bench->slave)
        return;
    bench->slave = dq_slave_open(settings->adc.gpio_chip, &settings->slave.wiring,
                                 &bench->now.gauge, bench->wake_fd, &error);
    problem_set(bench, PROBLEM_SLAVE, bench->slave ? "" : error.text);
}
