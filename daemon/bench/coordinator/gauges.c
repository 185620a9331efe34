/* Changes to the emulation, with all that must hear of them. */
#include "daemon/bench/coordinator/state.h"

static void note_change(struct bench *bench)
{
    bench->state_changed = true;
    recorder_mark_state(&bench->recorder);
    dut_restart_pass(&bench->dut);
}

void gauges_write_too(struct bench *bench, uint8_t address, uint8_t value)
{
    emu_write(&bench->emu, address, value);
    compare_write(bench->compare, address, value);
    note_change(bench);
}

void gauges_write(struct bench *bench, uint8_t address, uint8_t value)
{
    gauges_write_too(bench, address, value);
    compare_note_one_side(bench->compare, address);
}

void gauges_reset(struct bench *bench)
{
    const struct bq_chip *chip = bench->emu.gauge.chip;

    for (size_t i = 0; i < chip->reset_write_count; i++)
        gauges_write(bench, chip->reset_writes[i].address, chip->reset_writes[i].value);
}

void gauges_take_slave_writes(struct bench *bench)
{
    struct bq_write write;
    struct dq_frame frame;

    while (emu_take_frame(&bench->emu, &frame))
        recent_add_frame(&bench->recent, &frame);
    while (emu_take_write(&bench->emu, &write))
        gauges_write(bench, write.address, write.value);
}

void gauges_restart_compare(struct bench *bench, enum compare_origin origin)
{
    compare_set_sense_mohm(bench->compare, bench->pack.wiring.sense_mohm);
    compare_start(bench->compare, &bench->emu.gauge, origin, bench->clock.time_us);
    bench->judged = COMPARE_NO_DATA;
    bench->restored = false;
    note_change(bench);
}
