/* Passes over the chip's registers, each followed by a comparison. */
#include "daemon/bench/internal.h"

/* A pause between polls of a chip that is not there, so that the trace stays readable. */
#define RETRY_NS (100 * NS_PER_MS)
#define BUTTON_SHOWS_NS (4 * NS_PER_S)

/* One job of a pass: a register, or a word. */
struct poll_item {
    const struct bq_register *reg;
    const struct bq_word *word;
};

static bool is_in_word(const struct bq_chip *chip, const struct bq_register *reg)
{
    for (size_t i = 0; i < chip->word_count; i++)
        if (chip->words[i].high == reg->id || chip->words[i].low == reg->id)
            return true;
    return false;
}

/* NAC moves fastest, so it comes last, nearest to the comparison. False past the end. */
static bool find_item(const struct bq_chip *chip, unsigned index, struct poll_item *item)
{
    *item = (struct poll_item){0};
    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];

        if (reg->readable && !is_in_word(chip, reg) && index-- == 0) {
            item->reg = reg;
            return true;
        }
    }
    if (index < chip->word_count)
        item->word = &chip->words[chip->word_count - 1 - index];
    return item->word != NULL;
}

static bool pass_is_wanted(const struct bench *bench)
{
    const struct dut *dut = &bench->dut;

    if (dut->this_pass.count > 0 || dut->next_pass.count > 0)
        return true;
    if (!bench->settings->poll)
        return false;
    return bench->now.dut.simulated ? dut->out_of_date : clock_now_ns() >= dut->retry_ns;
}

static uint64_t slave_reads(const struct bench *bench)
{
    struct dq_slave_stats stats = {0};

    if (bench->slave)
        dq_slave_get_stats(bench->slave, &stats);
    return stats.reads;
}

static void begin_pass(struct bench *bench)
{
    struct dut *dut = &bench->dut;
    struct command *command;

    while ((command = list_pop(&dut->next_pass)))
        list_push(&dut->this_pass, command);
    dut->out_of_date = false;
    dut->pass_began_ns = clock_now_ns();
    dut->pass_slave_reads = slave_reads(bench);
    dut->pass_host_reads = 0;
}

bool poll_next_job(struct bench *bench, struct dq_job *job)
{
    const struct bq_chip *chip = bench->now.gauge.chip;
    struct dut *dut = &bench->dut;
    struct poll_item item;

    if (dut->judge_due || (dut->poll_index == 0 && !pass_is_wanted(bench)) ||
        !find_item(chip, dut->poll_index, &item))
        return false;
    if (dut->poll_index == 0)
        begin_pass(bench);
    job->step_count = 1;
    job->steps[0] = item.reg ? (struct dq_step){.operation = DQ_READ, .address = item.reg->address}
                             : read_word_step(chip, item.word);
    return true;
}

static void fail_pass(struct bench *bench, enum dq_link link)
{
    struct error error;

    bench->dut.poll_index = 0;
    bench->dut.retry_ns = clock_now_ns() + RETRY_NS;
    dut_link_error(link, &error);
    bench_fail_all(bench, &bench->dut.this_pass, &error);
}

static void note(struct compare_reading *reading, uint8_t id, unsigned value, int64_t time_us)
{
    reading->registers.value[id] = (uint8_t)value;
    reading->time_us[id] = time_us;
}

void poll_take_result(struct bench *bench, const struct dq_result *result)
{
    const struct snapshot *now = &bench->now;
    const bool own_time = !now->dut.simulated && !now->inputs.simulated;
    struct dut *dut = &bench->dut;
    struct poll_item item;

    dut_note_link(bench, result->link);
    if (result->link != DQ_LINK_OK) {
        fail_pass(bench, result->link);
        return;
    }
    if (dut->discard || !find_item(now->gauge.chip, dut->poll_index, &item))
        return;
    dut->last_read_us = own_time ? (result->time_ns - bench->started_ns) / NS_PER_US : now->time_us;
    if (dut->poll_index++ == 0) {
        dut->reading = (struct compare_reading){0};
        dut->first_read_us = dut->last_read_us;
    }
    if (item.reg) {
        note(&dut->reading, item.reg->id, result->value, dut->last_read_us);
    } else {
        note(&dut->reading, item.word->high, result->value >> 8, dut->last_read_us);
        note(&dut->reading, item.word->low, result->value, dut->last_read_us);
    }
    dut->judge_due = !find_item(now->gauge.chip, dut->poll_index, &item);
}

/* DQ cannot show a real chip's LEDs, so these are what its registers and the inputs call for. */
static void infer_display(const struct bench *bench, struct device_state *device)
{
    const struct snapshot *now = &bench->now;
    struct bq_gauge stand_in;

    bq_gauge_init(&stand_in, now->gauge.chip, &now->gauge.straps);
    if (now->inputs.ok)
        bq_gauge_advance(&stand_in, &now->inputs.pins, 1);
    bq_gauge_adopt(&stand_in, &device->registers);
    if (bench->dut.pressed_ns && clock_now_ns() - bench->dut.pressed_ns < BUTTON_SHOWS_NS)
        bq_gauge_press(&stand_in);
    device_show(device, &stand_in);
}

static void show_reading(struct bench *bench)
{
    struct dut_state *state = &bench->now.dut;
    struct dut *dut = &bench->dut;

    state->device.registers = dut->reading.registers;
    state->read_ns = dut->pass_began_ns;
    dut->shown_us = dut->first_read_us;
    state->own_slave = !state->simulated && bench->slave &&
                       slave_reads(bench) - dut->pass_slave_reads >= dut->pass_host_reads;
    if (state->simulated)
        device_show(&state->device, &dut->sim.gauge);
    else
        infer_display(bench, &state->device);
    state->device.counts_per_s = nac_rate_update(
        &dut->rate, state->simulated ? dut->last_read_us : clock_now_ns() / NS_PER_US,
        &dut->reading.registers);
}

static void judge(struct bench *bench)
{
    const struct compare_report *report;
    struct dut *dut = &bench->dut;

    if (bench->now.time_us - dut->first_read_us > COMPARE_MAX_READING_SPAN_US) {
        compare_withhold(bench->compare,
                         "Too much of the bench's time passed while the chip was read: the wire is "
                         "busy, or the simulated clock runs too fast for a real wire.");
        return;
    }
    compare_judge(bench->compare, &bench->now.gauge, &dut->reading);
    report = compare_get_report(bench->compare);
    if (report->verdict == COMPARE_DIVERGED && dut->judged != COMPARE_DIVERGED) {
        bench_event(bench, "divergence", "%s", report->explanation);
        bench->recorder.wanted = true;
    }
    if (report->verdict != COMPARE_NO_DATA)
        dut->judged = report->verdict;
}

static void sync_from_reading(struct bench *bench)
{
    struct dut *dut = &bench->dut;

    emu_adopt_chip(bench);
    dut->first_read_us = bench->now.time_us;
    for (int id = 0; id < BQ_REGISTER_COUNT; id++)
        dut->reading.time_us[id] = bench->now.time_us;
}

/* It waits for the ADC's samples to catch up with the last read, so that both saw the same. */
void poll_judge(struct bench *bench)
{
    struct dut *dut = &bench->dut;
    struct command *command;

    if (!dut->judge_due || (bench->now.inputs.ok && bench->now.time_us < dut->last_read_us))
        return;
    dut->judge_due = false;
    dut->poll_index = 0;
    show_reading(bench);
    while ((command = list_pop(&dut->this_pass))) {
        if (command->type == COMMAND_SYNC)
            sync_from_reading(bench);
        bench_finish(bench, command, 0);
    }
    if (bench->now.inputs.ok)
        judge(bench);
    if (bench->now.dut.simulated)
        dut->out_of_date = false;
}

static const char *blindness(const struct bench *bench)
{
    const struct snapshot *now = &bench->now;

    if (!now->dut.present)
        return "There is no chip to compare with: dq.host is off.";
    if (now->problems[PROBLEM_LINK][0])
        return now->problems[PROBLEM_LINK];
    if (!now->inputs.ok)
        return "The inputs are lost or clipped, so the emulation cannot follow the pack.";
    if (now->dut.device.valid)
        return NULL;
    return bench->settings->poll ? "The chip has not been read in full lately."
                                 : "The chip is read only on request: dq.poll is off.";
}

void poll_withhold_if_blind(struct bench *bench)
{
    struct dut_state *state = &bench->now.dut;
    const char *reason;

    if (state->simulated && state->read_ns)
        state->age_s = (double)(bench->now.time_us - bench->dut.shown_us) / US_PER_S;
    if (state->simulated
            ? bench->dut.out_of_date
            : clock_now_ns() - state->read_ns > COMPARE_MAX_READING_SPAN_US * NS_PER_US)
        state->device.valid = false;
    reason = blindness(bench);
    if (reason)
        compare_withhold(bench->compare, reason);
}
