/* Serves the chip under test: concludes its requests, and compares each reading. */
#include "daemon/bench/coordinator/state.h"
#include "daemon/bench/dut_job.h"
#include "lib/dq/words.h"

/* A busy machine garbles frames for a moment, but not for this long. */
#define GARBLED_NS (10 * NS_PER_S)
/* Nor does a chip that is still there stay silent for this long, by either clock. */
#define DROPOUT_S 3

static void conclude_request(struct bench *bench, struct command *command, uint16_t answer)
{
    struct access_request *access = &command->access;

    bench->state_changed |= dut_job_writes(command);
    if (command->type == COMMAND_READ) {
        access->value = answer;
    } else if (command->type == COMMAND_WRITE) {
        if (access->target & TARGET_EMU)
            gauges_write_too(bench, access->address, (uint8_t)access->value);
        else
            compare_write_chip(bench->compare, access->address, (uint8_t)access->value);
        if (bq_chip_register_at(access->chip, access->address)->readable)
            access->value = answer;
    } else if (command->type == COMMAND_RESET && access->target & TARGET_EMU) {
        gauges_reset(bench);
        gauges_write(bench, bq_chip_register(access->chip, BQ_BATID)->address, (uint8_t)answer);
        gauges_restart_compare(bench, COMPARE_RESET);
    } else if (command->type == COMMAND_RESET) {
        compare_reset_chip(bench->compare);
    }
    /* An export must show that the chip did not change by itself. */
    if (dut_job_writes(command))
        recorder_mark_state(&bench->recorder);
    mailbox_finish(&bench->mailbox, command, 0);
}

/* Why the emulation cannot know what the chip has on its pins, or NULL. */
static const char *blind_to_inputs(const struct bench *bench)
{
    const struct dut_state *dut = &bench->dut.state;

    if (!bench->source.kind->measures)
        return "Nothing measures the pack, so the emulation cannot follow it (source.type is "
               "none).";
    if (!bench->inputs.ok)
        return "The inputs are lost or clipped, so the emulation cannot follow the pack.";
    if (bench->source.kind->makes_pack && !bench->dut.link.kind->advance && !dut->own_slave)
        return "The chip is real, but the voltages are simulated, so the two cannot be compared. "
               "Add an ADC, or run the bench with no source (source.type = none).";
    return NULL;
}

static const char *blind(const struct bench *bench)
{
    const struct dut_state *dut = &bench->dut.state;
    const char *link_problem = bench->journal.problems[PROBLEM_LINK];

    if (!dut->present)
        return "There is no chip to compare with (dq.host is off).";
    if (link_problem[0])
        return link_problem;
    if (dut->device.valid || !bench->inputs.ok)
        return blind_to_inputs(bench);
    if (dut->overhears)
        return "The other host has not read all of the chip's registers lately.";
    return bench->settings->poll ? "The chip has not been read in full lately."
                                 : "The chip is read only on request (dq.poll is off).";
}

static void judge(struct bench *bench)
{
    const struct poll *poll = &bench->dut.poll;
    const struct compare_report *report;

    if (bench->clock.time_us - poll->first_us > COMPARE_MAX_READING_SPAN_US) {
        compare_withhold(bench->compare,
                         "Too much of the bench's time passed while the chip was read: the wire is "
                         "busy, or the simulated clock runs too fast for a real wire.");
        return;
    }
    compare_judge(bench->compare, &bench->emu.gauge, &poll->reading);
    report = compare_get_report(bench->compare);
    if (report->verdict == COMPARE_DIVERGED && bench->judged != COMPARE_DIVERGED) {
        journal_event(&bench->journal, "divergence", "%s", report->explanation);
        recorder_mark(&bench->recorder);
    }
    if (report->verdict != COMPARE_NO_DATA)
        bench->judged = report->verdict;
}

/* A reply that misses a window is taken once a second read agrees, so the link is still good. */
static void note_answer(struct bench *bench)
{
    const struct dq_spans *timing = &bench->dut.state.timing;
    char missed[HEALTH_TEXT_SIZE], text[2 * HEALTH_TEXT_SIZE];
    uint64_t measured = 0;

    for (size_t window = 0; window < DQ_WINDOW_COUNT; window++)
        measured += timing->of[window].count;
    if (!measured) {
        compare_note_link(bench->compare, HEALTH_GOOD,
                          "The chip answers. This link cannot measure its timing.");
    } else if (!dq_spans_describe(timing, DQ_FROM_CHIP, missed, sizeof(missed))) {
        compare_note_link(bench->compare, HEALTH_GOOD,
                          "The chip answers, within the data sheet's timing.");
    } else {
        snprintf(
            text, sizeof(text),
            "The chip answers, but outside the data sheet's timing, which a host may misread. %s",
            missed);
        compare_note_link(bench->compare, HEALTH_GOOD, text);
    }
}

/* Silence may be a pack that is not there, but replies that stay garbled are a fault. */
static void note_silence(struct bench *bench)
{
    const struct dut_state *dut = &bench->dut.state;
    const char *problem = bench->journal.problems[PROBLEM_LINK];

    if (!problem[0] || dut->link != DQ_LINK_BAD_TIMING || dut->overhears)
        bench->garbled_ns = 0;
    else if (!bench->garbled_ns)
        bench->garbled_ns = clock_now_ns();
    if (!dut->present)
        compare_note_link(bench->compare, HEALTH_UNTESTED,
                          "There is no chip to test (dq.host is off).");
    else if (problem[0])
        compare_note_link(bench->compare,
                          bench->garbled_ns && clock_now_ns() - bench->garbled_ns > GARBLED_NS
                              ? HEALTH_FAULTY
                              : HEALTH_UNTESTED,
                          problem);
}

static void note_absence(struct bench *bench)
{
    if (!bench->journal.problems[PROBLEM_LINK][0]) {
        bench->answering.us = bench->clock.time_us;
        bench->answering.ns = bench->journal.now_ns;
    } else if (bench->clock.time_us - bench->answering.us > DROPOUT_S * US_PER_S ||
               bench->journal.now_ns - bench->answering.ns > DROPOUT_S * NS_PER_S) {
        compare_note_gone(bench->compare);
    }
}

/* A chip cannot be held to another's rules. The bench's own imitations follow the emulation. */
static void note_emulation(struct bench *bench)
{
    const struct bq_gauge *emu = &bench->emu.gauge;
    const struct pack *pack = &bench->pack;
    char reason[HEALTH_TEXT_SIZE];

    if (pack_has_gauge(pack, emu->chip, &emu->straps) || bench->dut.state.own_slave ||
        (bench->dut.link.kind->install && !bench->model.simulation.chip))
        reason[0] = '\0';
    else if (emu->chip != pack->chip)
        snprintf(reason, sizeof(reason),
                 "The emulation is a %s, and cannot judge the pack's %s. Emulate the pack's own "
                 "chip, or correct its record.",
                 emu->chip->name, pack->chip->name);
    else
        snprintf(reason, sizeof(reason),
                 "The emulation has other straps than the pack's %s, and cannot judge it. Emulate "
                 "the pack's own straps, or correct its record.",
                 pack->chip->name);
    compare_set_aside(bench->compare, reason);
}

/* Whether the chip's pins will never be known, as against not just now. */
static bool is_alone(const struct bench *bench)
{
    return !bench->source.kind->measures ||
           (bench->source.kind->makes_pack && !bench->dut.link.kind->advance &&
            bench->settings->slave.mode == DQ_OFF);
}

static void take_reading(struct bench *bench)
{
    struct command *command;

    while ((command = dut_take_waiter(&bench->dut))) {
        if (command->type == COMMAND_SYNC) {
            emu_adopt(&bench->emu, &bench->dut.poll.reading.registers);
            gauges_restart_compare(bench, COMPARE_SYNCED);
            dut_note_sync(&bench->dut, bench->clock.time_us);
        }
        mailbox_finish(&bench->mailbox, command, 0);
    }
    note_answer(bench);
    if (is_alone(bench))
        compare_judge_alone(bench->compare, &bench->dut.poll.reading, bench->clock.time_us);
    else if (!blind_to_inputs(bench))
        judge(bench);
}

static enum dut_news serve(struct bench *bench)
{
    const struct dut_moment moment = {
        .time_us = bench->clock.time_us,
        .now_ns = clock_now_ns(),
        .origin_ns = bench->source.kind->free_clock ? 0 : bench->source.origin_ns,
        .pins = bench->inputs.ok ? &bench->inputs.pins : NULL,
        .slave_reads = emu_slave_stats(&bench->emu).reads,
    };

    return dut_service(&bench->dut, &moment);
}

void judge_service(struct bench *bench)
{
    struct compare_allowances allowances = bench->settings->compare;
    enum dut_news news;
    const char *reason;

    allowances.timing_s = bench->source.takes_instants ? COMPARE_INSTANTS_TIMING_S : 0;
    compare_set_allowances(bench->compare, &allowances);
    while ((news = serve(bench)) != DUT_QUIET) {
        if (news == DUT_ANSWER)
            conclude_request(bench, bench->dut.answered, bench->dut.answer);
        else if (news == DUT_READING)
            take_reading(bench);
        else if (news == DUT_WRITTEN)
            gauges_write_too(bench, bench->dut.written.address, bench->dut.written.value);
    }
    note_silence(bench);
    note_absence(bench);
    note_emulation(bench);
    reason = blind(bench);
    if (reason)
        compare_withhold(bench->compare, reason);
}
