#include "hal/dq/trace.h"

#include <inttypes.h>

#include "hal/clock.h"

/* Idle wire before the first frame and after the last, so that a viewer shows their edges. */
#define VCD_BORDER_US 1000

const char *dq_pulse_kind_name(enum dq_pulse_kind kind)
{
    return kind == DQ_PULSE_BREAK ? "break" : kind == DQ_PULSE_ONE ? "1" : "0";
}

const char *dq_sender_name(enum dq_sender sender)
{
    return sender == DQ_FROM_HOST ? "host" : "chip";
}

static enum dq_sender sender_of(const struct dq_frame *frame, unsigned edge)
{
    return edge < frame->host_edge_count ? DQ_FROM_HOST : DQ_FROM_CHIP;
}

static void measure_cell(struct dq_pulse *pulse, int32_t next_us, enum dq_sender next_sender)
{
    enum dq_window_id id = DQ_WINDOW_CHIP_CELL;

    if (pulse->sender == DQ_FROM_HOST && pulse->kind == DQ_PULSE_BREAK)
        id = DQ_WINDOW_RECOVERY;
    else if (pulse->sender == DQ_FROM_HOST)
        id = next_sender == DQ_FROM_HOST ? DQ_WINDOW_HOST_CELL : DQ_WINDOW_REPLY_DELAY;
    pulse->cell_us = next_us - pulse->start_us;
    pulse->cell_window = &dq_windows[id];
    pulse->cell_margin_us = dq_margin_us(
        pulse->cell_window, pulse->cell_us - (id == DQ_WINDOW_RECOVERY ? pulse->low_us : 0));
}

void dq_trace_pulses(const struct dq_frame *frame, struct dq_pulses *pulses)
{
    pulses->count = 0;
    pulses->margin_us = frame->edge_count < 2 ? 0 : DQ_NO_LIMIT;
    for (unsigned edge = 0; edge + 1 < frame->edge_count; edge += 2) {
        struct dq_pulse *pulse = &pulses->pulse[pulses->count++];

        *pulse = (struct dq_pulse){.sender = sender_of(frame, edge),
                                   .start_us = frame->edge_us[edge],
                                   .low_us = frame->edge_us[edge + 1] - frame->edge_us[edge]};
        pulse->kind = dq_classify(pulse->low_us);
        pulse->window = dq_low_window(pulse->sender, pulse->kind);
        pulse->margin_us = dq_margin_us(pulse->window, pulse->low_us);
        if (pulse->margin_us < pulses->margin_us)
            pulses->margin_us = pulse->margin_us;
        if (edge + 2 < frame->edge_count) {
            measure_cell(pulse, frame->edge_us[edge + 2], sender_of(frame, edge + 2));
            if (pulse->cell_margin_us < pulses->margin_us)
                pulses->margin_us = pulse->cell_margin_us;
        }
    }
}

struct vcd {
    FILE *file;
    int64_t time_us;
    bool high, replying;
};

static void vcd_change(struct vcd *vcd, int64_t time_us, bool high, bool replying)
{
    if (high == vcd->high && replying == vcd->replying)
        return;
    /* Time must rise, and a pulse shorter than the time scale should still show. */
    vcd->time_us = time_us > vcd->time_us ? time_us : vcd->time_us + 1;
    fprintf(vcd->file, "#%" PRId64 "\n", vcd->time_us);
    if (high != vcd->high)
        fprintf(vcd->file, "%dd\n", high);
    if (replying != vcd->replying)
        fprintf(vcd->file, "%dr\n", replying);
    vcd->high = high;
    vcd->replying = replying;
}

static void vcd_frame(struct vcd *vcd, const struct dq_frame *frame, int64_t start_us)
{
    /* After a frame that ended low, the wire rose unseen at some time before this one. */
    if (frame->edge_count > 1)
        vcd_change(vcd, start_us - VCD_BORDER_US, true, false);
    for (unsigned edge = 0; edge < frame->edge_count; edge++)
        vcd_change(vcd, start_us + frame->edge_us[edge], edge % 2,
                   sender_of(frame, edge) == DQ_FROM_CHIP && edge + 1 < frame->edge_count);
}

int dq_trace_write_vcd(FILE *file, const struct dq_frame *frames, size_t count, bool simulated)
{
    struct vcd vcd = {.file = file, .high = true};
    int64_t start_us = VCD_BORDER_US;

    fprintf(file,
            "$version bqbench $end\n"
            "$comment %s DQ frames. Pauses between frames are cut to %d us. $end\n"
            "$timescale 1 us $end\n"
            "$scope module bqbench $end\n"
            "$var wire 1 d %s $end\n"
            "$var wire 1 r reply $end\n"
            "$upscope $end\n"
            "$enddefinitions $end\n"
            "#0\n1d\n0r\n",
            simulated ? "Simulated" : "Measured", DQ_VCD_MAX_IDLE_US,
            simulated ? "dq_simulated" : "dq");
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            start_us += (frames[i].start_ns - frames[i - 1].start_ns) / NS_PER_US;
        /* sigrok expands a dump into samples, a million for each idle second. */
        if (start_us > vcd.time_us + DQ_VCD_MAX_IDLE_US)
            start_us = vcd.time_us + DQ_VCD_MAX_IDLE_US;
        vcd_frame(&vcd, &frames[i], start_us);
    }
    fprintf(file, "#%" PRId64 "\n", vcd.time_us + VCD_BORDER_US);
    return ferror(file) ? -1 : 0;
}
