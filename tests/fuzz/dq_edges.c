/*
 * Any edges, into the slave's decoder, the host's, and the trace. An edge is three bytes: the time
 * since the last in microseconds, low byte first; then its direction in bit 0 and its blur above.
 */
#include <stdlib.h>

#include "gauge/dq_listener.h"
#include "gauge/dq_reply.h"
#include "hal/dq/trace.h"

#define EDGE_BYTES 3
#define REPLY_EDGES 16

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static bool can_span(const struct dq_edge *from, const struct dq_edge *to, int64_t min_us,
                     int64_t max_us)
{
    return to->latest_us - from->earliest_us >= min_us &&
           to->earliest_us - from->latest_us <= max_us;
}

/* An accepted reply fits the data sheet, and fits no other value. */
static void check_reply(const struct dq_edge edges[REPLY_EDGES], uint8_t value)
{
    for (size_t bit = 0; bit < REPLY_EDGES / 2; bit++) {
        const struct dq_edge *fall = &edges[2 * bit], *rise = fall + 1;
        const bool one = value >> bit & 1;

        require(!fall->rising && rise->rising);
        require(can_span(fall, rise, 500, 750) == one && can_span(fall, rise, 1500, 2250) != one);
        require(bit == 0 || can_span(fall - 2, fall, 3000, 6000));
    }
}

static void check_trace(const struct dq_frame *frame)
{
    const struct dq_frame twice[] = {*frame, *frame};
    struct dq_pulses pulses;
    char *text;
    size_t size;
    FILE *file = open_memstream(&text, &size);

    dq_trace_pulses(frame, &pulses);
    require(pulses.count == frame->edge_count / 2U);
    for (unsigned i = 0; i < pulses.count; i++)
        require(pulses.margin_us <= pulses.pulse[i].margin_us);
    require(file && dq_trace_write_vcd(file, twice, 2, false) == 0);
    fclose(file);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct dq_frame frame = {.host_edge_count = size % DQ_MAX_EDGES};
    struct dq_listener listener = {0};
    struct dq_edge edges[REPLY_EDGES] = {0};
    struct dq_reply reply;
    unsigned rises = 0;
    int64_t time_us = 0;

    dq_reply_begin(&reply, time_us);
    for (; size >= EDGE_BYTES; data += EDGE_BYTES, size -= EDGE_BYTES) {
        struct dq_command command;
        struct dq_edge edge;

        time_us += data[0] | data[1] << 8;
        edge = (struct dq_edge){time_us - (data[2] & ~1), time_us + (data[2] & ~1), data[2] & 1};
        rises += edge.rising;
        if (dq_listener_edge(&listener, time_us, edge.rising, &command)) {
            require(rises >= (command.write ? 16 : 8) && command.address < 0x80);
            require(command.last_fall_us <= time_us && (command.write || command.value == 0));
            rises = 0;
        }
        edges[reply.edge_count] = edge;
        if (dq_reply_edge(&reply, &edge) == DQ_REPLY_COMPLETE)
            check_reply(edges, reply.value);
        if (reply.state != DQ_REPLY_PENDING)
            dq_reply_begin(&reply, time_us);
        if (frame.edge_count < DQ_MAX_EDGES)
            frame.edge_us[frame.edge_count++] = (int32_t)time_us;
    }
    check_trace(&frame);
    return 0;
}
