/* Writes the present down: in the history, and as a run's rows and events. */
#include <string.h>

#include "daemon/bench/coordinator/state.h"
#include "lib/setup/registers.h"

/* The allowance for NAC, if the last comparison gave one. */
static bool find_allowance(const struct bench *bench, int32_t *low, int32_t *high)
{
    const struct compare_report *report = compare_get_report(bench->compare);

    for (unsigned i = 0; i < report->row_count; i++) {
        const struct compare_row *row = &report->rows[i];

        if (row->verdict != COMPARE_NO_DATA &&
            strcmp(row->name, bench->emu.gauge.chip->words[0].name) == 0) {
            *low = row->low;
            *high = row->high;
            return true;
        }
    }
    return false;
}

void record_history(struct bench *bench)
{
    const struct inputs_state *inputs = &bench->inputs;
    const struct device_state *chip = &bench->dut.state.device;
    struct chart_span *span = &bench->unseen;
    int32_t low, high;

    span->time_us = bench->clock.time_us;
    chart_span_note_gauges(span, &bench->emu.device.registers,
                           chip->valid ? &chip->registers : NULL);
    if (inputs->ok) {
        chart_span_note(span, SERIES_SR, inputs->pins.sr_uv);
        chart_span_note(span, SERIES_SB, inputs->pins.sb_uv);
    }
    if (inputs->temp_known)
        chart_span_note(span, SERIES_TEMP, inputs->pins.temp_mc);
    if (find_allowance(bench, &low, &high)) {
        chart_span_note(span, SERIES_NAC_LOW, low);
        chart_span_note(span, SERIES_NAC_HIGH, high);
    }
    recent_add_span(&bench->recent, span);
    chart_span_clear(span, bench->clock.time_us);
}

void record_run(struct bench *bench)
{
    struct sample sample;
    struct event event;

    while (journal_drain(&bench->journal, &event))
        if (bench->recorder.on) {
            event.time_us -= bench->run.began_us;
            store_add_event(bench->store, &event);
        }
    if (!recorder_take(&bench->recorder, bench->clock.time_us, &bench->emu.gauge, &sample))
        return;
    sample.inputs_ok = bench->inputs.ok;
    sample.temp_known = bench->inputs.temp_known;
    sample.inputs = bench->inputs.pins;
    sample.has_dut = bench->dut.state.device.valid;
    sample.dut = bench->dut.state.device.registers;
    sample.verdict = compare_get_report(bench->compare)->verdict;
    sample.has_allowance = find_allowance(bench, &sample.nac_low, &sample.nac_high);
    store_add_sample(bench->store, &sample);
}
