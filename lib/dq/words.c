#include "lib/dq/words.h"

#include <stdio.h>
#include <string.h>

#include "lib/text/text.h"

static const struct {
    const char *name, *advice;
} links[DQ_LINK_COUNT] = {
    [DQ_LINK_OK] = {"ok", "The chip answers on DQ."},
    [DQ_LINK_NO_REPLY] = {"no_reply",
                          "The chip does not answer on DQ: check that the pack is connected and "
                          "powers it, the ground, and that dq.host names the right lines."},
    [DQ_LINK_STUCK_LOW] = {"stuck_low", "DQ stays low: check the pull-up and its supply, look for "
                                        "a short, and check which lines dq.host inverts."},
    [DQ_LINK_BAD_TIMING] = {"bad_timing",
                            "DQ's pulses are cut short or outside the data sheet's timing: check "
                            "the contacts, the pull-up, that no other host is on the wire, and "
                            "that the daemon has real-time priority."},
    [DQ_LINK_NO_DEVICE] = {"no_device",
                           "DQ's GPIO lines or serial adapter cannot be used, so the chip was not "
                           "asked: check that the device is there, and gpio.chip and dq.host."},
    [DQ_LINK_NO_ECHO] = {"no_echo",
                         "The serial adapter does not hear its own pulses: check that RX is on DQ, "
                         "the diode from RX (anode) to TX, and that no LED hangs on RX. A wire "
                         "that was low from the start looks the same: RX should rest high."},
    [DQ_LINK_QUIET] = {"quiet", "Nothing has been heard on DQ lately: check that the other host is "
                                "at work, the ground, and that dq.listen names the right line."},
};

const char *dq_link_name(enum dq_link link)
{
    return links[link].name;
}

const char *dq_link_advice(enum dq_link link)
{
    return links[link].advice;
}

const char *dq_pulse_kind_name(enum dq_pulse_kind kind)
{
    return kind == DQ_PULSE_BREAK ? "break" : kind == DQ_PULSE_ONE ? "1" : "0";
}

const char *dq_sender_name(enum dq_sender sender)
{
    return sender == DQ_FROM_HOST ? "host" : "chip";
}

void dq_flaw_note(enum dq_flaw flaw, enum dq_operation operation, unsigned bits,
                  char note[DQ_NOTE_SIZE])
{
    static const char *const notes[] = {
        [DQ_FLAW_NONE] = "",
        [DQ_FLAW_OUTSIDE] = "The reply is plain, but outside the data sheet's timing.",
        [DQ_FLAW_GARBLED] = "There were pulses that are no bits, or that came out of turn.",
        [DQ_FLAW_LATE] = "This machine ran late.",
        [DQ_FLAW_UNSETTLED] = "The chip's replies did not agree with one another.",
    };

    if (flaw != DQ_FLAW_CUT)
        text_copy(note, DQ_NOTE_SIZE, notes[flaw]);
    else if (operation == DQ_FRAGMENT)
        snprintf(note, DQ_NOTE_SIZE, "The command ended after %u of %u bits.", bits,
                 bits < DQ_BYTE_BITS ? DQ_BYTE_BITS : 2 * DQ_BYTE_BITS);
    else
        snprintf(note, DQ_NOTE_SIZE, "The reply ended after %u of %d bits.", bits, DQ_BYTE_BITS);
}

static void format_range(char *text, size_t size, int min_us, int max_us)
{
    if (max_us == DQ_NO_LIMIT)
        snprintf(text, size, "%d us or more", min_us);
    else if (min_us == max_us)
        snprintf(text, size, "%d us", min_us);
    else
        snprintf(text, size, "%d to %d us", min_us, max_us);
}

unsigned dq_spans_describe(const struct dq_spans *spans, enum dq_sender sender, char *text,
                           size_t size)
{
    unsigned missed = 0;

    text[0] = '\0';
    for (int id = 0; id < DQ_WINDOW_COUNT; id++) {
        const struct dq_span *span = &spans->of[id];
        const size_t length = strlen(text);
        char measured[DQ_NOTE_SIZE], allowed[DQ_NOTE_SIZE];

        if (!span->outside || (id >= DQ_WINDOW_REPLY_DELAY) != (sender == DQ_FROM_CHIP))
            continue;
        format_range(measured, sizeof(measured), span->min_us, span->max_us);
        format_range(allowed, sizeof(allowed), dq_windows[id].min_us, dq_windows[id].max_us);
        snprintf(text + length, size - length, "%s%s took %s; the data sheet allows %s.",
                 missed++ ? " " : "", dq_windows[id].help, measured, allowed);
    }
    return missed;
}
