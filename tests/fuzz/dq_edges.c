/*
 * Any edges, into the slave's decoder, the host's, the onlooker's and the trace. An edge is three
 * bytes: the time since the last in microseconds, low byte first; then its direction in bit 0 and
 * its blur above.
 */
#include <stdlib.h>

#include "gauge/dq_decoder.h"
#include "gauge/dq_listener.h"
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

/* An accepted reply fits no other value, and either fits the data sheet or is marked. */
static void check_reply(const struct dq_edge edges[REPLY_EDGES], const struct dq_reply *reply)
{
    bool inside = true;

    for (size_t bit = 0; bit < REPLY_EDGES / 2; bit++) {
        const struct dq_edge *fall = &edges[2 * bit], *rise = fall + 1;
        const bool one = reply->value >> bit & 1;

        require(!fall->rising && rise->rising);
        require(one ? !can_span(fall, rise, 1500, 2250) : !can_span(fall, rise, 500, 750));
        inside &= one ? can_span(fall, rise, 500, 750) : can_span(fall, rise, 1500, 2250);
        inside &= bit == 0 || can_span(fall - 2, fall, 3000, 6000);
    }
    require(inside != reply->outside);
}

static void check_trace(const struct dq_frame *frame)
{
    const struct dq_frame twice[] = {*frame, *frame};
    struct dq_pulses pulses;
    char *text;
    size_t size;
    FILE *file = open_memstream(&text, &size);

    dq_frame_pulses(frame, &pulses);
    require(pulses.count == frame->edge_count / 2U);
    for (unsigned i = 0; i < pulses.count; i++)
        require(pulses.margin_us <= pulses.pulse[i].margin_us);
    require(file && dq_trace_write_vcd(file, twice, 2, false) == 0);
    fclose(file);
    free(text);
}

static void check_overheard(void *context, const struct dq_frame *frame)
{
    int64_t *last_ns = context;

    require(frame->start_ns >= *last_ns && frame->host_edge_count <= frame->edge_count);
    if (frame->link == DQ_LINK_OK)
        require(frame->edge_count >= (frame->operation == DQ_BREAK ? 2 : 32));
    *last_ns = frame->start_ns;
    check_trace(frame);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct dq_frame frame = {.host_edge_count = size % DQ_MAX_EDGES};
    struct dq_listener listener = {0};
    struct dq_edge edges[REPLY_EDGES] = {0};
    struct dq_reply reply;
    unsigned rises = 0;
    int64_t time_us = 0, last_ns = 0;
    struct dq_decoder decoder;

    dq_decoder_init(&decoder, time_us, 0, check_overheard, &last_ns);
    dq_reply_begin(&reply, time_us);
    for (; size >= EDGE_BYTES; data += EDGE_BYTES, size -= EDGE_BYTES) {
        struct dq_command command;
        struct dq_edge edge;

        time_us += data[0] | data[1] << 8;
        edge = (struct dq_edge){time_us - (data[2] & ~1), time_us + (data[2] & ~1), data[2] & 1};
        rises += edge.rising;
        dq_decoder_edge(&decoder, time_us, edge.rising);
        if (dq_listener_edge(&listener, time_us, edge.rising, &command)) {
            require(rises >= (command.write ? 16 : 8) && command.address < 0x80);
            require(command.last_fall_us <= time_us && (command.write || command.value == 0));
            rises = 0;
        }
        edges[reply.edge_count] = edge;
        if (dq_reply_edge(&reply, &edge) == DQ_REPLY_COMPLETE)
            check_reply(edges, &reply);
        if (reply.state != DQ_REPLY_PENDING)
            dq_reply_begin(&reply, time_us);
        if (frame.edge_count < DQ_MAX_EDGES)
            frame.edge_us[frame.edge_count++] = (int32_t)time_us;
    }
    dq_decoder_lose(&decoder, time_us);
    check_trace(&frame);
    return 0;
}
