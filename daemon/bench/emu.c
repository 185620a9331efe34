#include "daemon/bench/emu.h"

#include "lib/setup/registers.h"
#include "lib/text/text.h"

void emu_init(struct emu *emu, struct journal *journal)
{
    *emu = (struct emu){.journal = journal};
}

static void announce(struct emu *emu, enum bq_event which)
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
        bq_gauge_registers(&emu->gauge, &registers);
        event.lmd = registers.value[BQ_LMD];
        event.mah = registers_full(&registers) * emu->mah_per_count;
        snprintf(event.text, sizeof(event.text), "The emulation learned LMD %02Xh, %.0f mAh.",
                 event.lmd, event.mah);
    }
    journal_add(emu->journal, &event);
}

static void announce_all(struct emu *emu, unsigned events)
{
    for (unsigned bit = 0; events >> bit; bit++)
        if (events & 1U << bit)
            announce(emu, 1 << bit);
}

void emu_skip(struct emu *emu)
{
    emu->rate = (struct nac_rate){0};
}

void emu_install(struct emu *emu, const struct bq_gauge *gauge, const struct pack_wiring *wiring)
{
    emu->gauge = *gauge;
    emu->mah_per_count = setup_mah_per_count(&gauge->config, wiring);
    emu_skip(emu);
}

int64_t emu_step(struct emu *emu, const struct bq_inputs *pins, int64_t duration_us, bool *eventful)
{
    unsigned events;
    const int64_t passed_us =
        (int64_t)bq_gauge_step(&emu->gauge, pins, (uint64_t)duration_us, &events);

    /* Its events are at the end of the step. */
    emu->journal->time_us += passed_us;
    announce_all(emu, events);
    *eventful = events != 0;
    return passed_us;
}

void emu_write(struct emu *emu, uint8_t address, uint8_t value)
{
    announce_all(emu, bq_gauge_write(&emu->gauge, address, value));
    emu_skip(emu);
}

void emu_adopt(struct emu *emu, const struct bq_registers *registers)
{
    bq_gauge_adopt(&emu->gauge, registers);
    emu_skip(emu);
    journal_event(emu->journal, "sync",
                  "The emulation started from the chip's registers; DCR is unknown.");
}

void emu_show(struct emu *emu, int64_t time_us)
{
    if (emu->slave)
        dq_slave_publish(emu->slave, &emu->gauge);
    bq_gauge_registers(&emu->gauge, &emu->device.registers);
    device_state_show(&emu->device, &emu->gauge);
    emu->device.counts_per_s = nac_rate_update(&emu->rate, time_us, &emu->device.registers);
}

void emu_open_slave(struct emu *emu, const struct settings *settings, int wake_fd)
{
    const struct dq_slave_manner manner = {settings->reply_delay_us,
                                           settings->host.mode == DQ_ON_GPIO &&
                                               !settings->host.wiring.sense.used};
    struct error error;

    if (settings->slave.mode != DQ_ON_GPIO || emu->slave)
        return;
    emu->slave = dq_slave_open(settings->adc.gpio_chip, &settings->slave.wiring, manner,
                               &emu->gauge, wake_fd, &error);
    journal_problem(emu->journal, PROBLEM_SLAVE, emu->slave ? "" : error.text);
}

void emu_close_slave(struct emu *emu)
{
    dq_slave_close(emu->slave);
    emu->slave = NULL;
}

bool emu_take_write(struct emu *emu, struct bq_write *write)
{
    return emu->slave && dq_slave_take_write(emu->slave, write);
}

bool emu_take_frame(struct emu *emu, struct dq_frame *frame)
{
    return emu->slave && dq_slave_take_frame(emu->slave, frame);
}

struct dq_slave_stats emu_slave_stats(const struct emu *emu)
{
    struct dq_slave_stats stats = {0};

    if (emu->slave)
        dq_slave_get_stats(emu->slave, &stats);
    return stats;
}
