#include "hal/dq/trace.h"

#include <inttypes.h>

#include "hal/clock.h"

/* Idle wire before the first frame and after the last, so that a viewer shows their edges. */
#define VCD_BORDER_US 1000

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
                   dq_frame_sender(frame, edge) == DQ_FROM_CHIP && edge + 1 < frame->edge_count);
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
    /* That no reply came shows only as the silence in which it would have. */
    if (count && frames[count - 1].link == DQ_LINK_NO_REPLY)
        vcd.time_us += DQ_LONGEST_DELAY_US;
    fprintf(file, "#%" PRId64 "\n", vcd.time_us + VCD_BORDER_US);
    return ferror(file) ? -1 : 0;
}
