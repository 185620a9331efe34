#include "daemon/bench/dut_show.h"

#include "hal/clock.h"

#define BUTTON_SHOWS_NS (4 * NS_PER_S)
#define LASTS_NS (COMPARE_MAX_READING_SPAN_US * NS_PER_US)
#define LONGEST_LASTS_NS (20 * NS_PER_S)

/* DQ cannot show a real chip's LEDs, so these are what its registers and the inputs call for. */
static void show_display(struct dut *dut, const struct dut_moment *moment)
{
    struct device_state *device = &dut->state.device;
    struct bq_gauge stand_in;

    if (dut->link.kind->gauge) {
        device_state_show(device, dut->link.kind->gauge(&dut->link));
        return;
    }
    bq_gauge_init(&stand_in, dut->chip, &dut->straps);
    if (moment->pins)
        bq_gauge_advance(&stand_in, moment->pins, 1);
    bq_gauge_adopt(&stand_in, &device->registers);
    if (dut->pressed_ns && moment->now_ns - dut->pressed_ns < BUTTON_SHOWS_NS)
        bq_gauge_press(&stand_in);
    device_state_show(device, &stand_in);
}

static void show_value(struct dut_state *state, uint8_t id, unsigned value, int64_t time_ns)
{
    state->device.registers.value[id] = (uint8_t)value;
    state->readout.read_ns[id] = time_ns;
}

void dut_show_item(struct dut *dut, const struct dut_moment *moment, struct poll_item item,
                   uint16_t value, int64_t time_ns)
{
    struct dut_state *state = &dut->state;

    if (item.reg) {
        show_value(state, item.reg->id, value, time_ns);
    } else {
        show_value(state, item.word->high, value >> 8, time_ns);
        show_value(state, item.word->low, value, time_ns);
    }
    if (state->device.valid) {
        state->read_ns = readout_oldest_ns(&state->readout, dut->chip);
        show_display(dut, moment);
    }
}

/* Or on a link whose passes take seconds, nothing would ever be shown. */
static int64_t lasts_ns(const struct dut *dut, int64_t now_ns)
{
    const int64_t two_passes_ns = dut->state.overhears ? 0 : 2 * (now_ns - dut->pass_began_ns);

    return two_passes_ns > LASTS_NS ? time_earlier(two_passes_ns, LONGEST_LASTS_NS) : LASTS_NS;
}

void dut_show_reading(struct dut *dut, const struct dut_moment *moment)
{
    const uint64_t slave_reads = moment->slave_reads - dut->pass_slave_reads;
    const bool instant = dut->link.kind->instant;
    struct dut_state *state = &dut->state;

    if (instant)
        state->device.registers = dut->poll.reading.registers;
    state->read_ns = instant ? dut->pass_began_ns : readout_oldest_ns(&state->readout, dut->chip);
    state->lasts_ns = lasts_ns(dut, moment->now_ns);
    dut->shown_us = dut->poll.first_us;
    /* A listener may have heard a reply that the slave has yet to count. */
    state->own_slave =
        !instant && slave_reads > 0 && slave_reads + state->overhears >= dut->pass_host_reads;
    show_display(dut, moment);
    state->device.counts_per_s = nac_rate_update(
        &dut->rate, instant ? dut->poll.last_us : state->readout.read_ns[BQ_NACL] / NS_PER_US,
        &dut->poll.reading.registers);
}

void dut_show_written(struct dut *dut, uint8_t address)
{
    const struct bq_chip *chip = dut->chip;
    const struct bq_register *reg = bq_chip_register_at(chip, address);
    struct dut_state *state = &dut->state;

    if (address == chip->reset_writes[chip->reset_write_count - 1].address)
        state->readout = (struct readout){0};
    else if (reg && reg->readable)
        state->readout.read_ns[reg->id] = 0;
    else
        return;
    state->device.valid = false;
    dut->rate = (struct nac_rate){0};
}

void dut_show_age(struct dut *dut, const struct dut_moment *moment)
{
    struct dut_state *state = &dut->state;

    state->aged_ns = moment->now_ns;
    if (state->instant && state->read_ns)
        state->age_s = (double)(moment->time_us - dut->shown_us) / US_PER_S;
    if (state->instant ? dut->out_of_date : moment->now_ns - state->read_ns > state->lasts_ns)
        state->device.valid = false;
}
