/* Any bytes, as a logic analyser's capture: read, searched for DQ, decoded and shown. */
#include <sys/mman.h>
#include <unistd.h>

#include "lib/capture/view.h"
#include "tests/fuzz/require.h"

#define FRAMES_SHOWN 4 /* JSON is slow, and the later ones take no other path */

struct seen {
    const struct capture *capture;
    uint64_t count;
    int64_t last_us;
};

static void check_frame(void *context, const struct dq_frame *frame)
{
    struct seen *seen = context;
    const int64_t start_us = frame->start_ns / DQ_NS_PER_US;

    assert(start_us >= seen->last_us && start_us <= seen->capture->changes.now_us);
    assert(frame->address < DQ_WRITE_FLAG);
    /* No value without all sixteen of its pulses. */
    assert(frame->link != DQ_LINK_OK || frame->operation == DQ_BREAK || frame->edge_count >= 32);
    seen->last_us = start_us;
    if (seen->count++ < FRAMES_SHOWN) {
        json_t *view = capture_view_frame(bq_chip_at(0), frame);

        assert(view);
        json_decref(view);
    }
}

static void check_decoding(struct capture *capture)
{
    struct seen seen = {capture, 0, capture->changes.first_us};
    struct error error;
    const int result = capture_decode(capture, check_frame, &seen, &error);
    json_t *summary = capture_view_summary(bq_chip_at(0), capture);

    assert(result == 0 && summary && seen.count == capture->tally.frames);
    json_decref(summary);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct capture_options options[] = {
        {0}, {.rate_hz = "4000"}, {.channel = "1", .polarity = "inverted"}, {.most_changes = 100}};
    const int fd = memfd_create("capture", 0);
    const ssize_t written = pwrite(fd, data, size, 0);
    struct capture capture;
    struct error error;

    assert(written == (ssize_t)size);
    if (capture_open(&capture, fd, &options[size % 4], &error) == 0)
        check_decoding(&capture);
    else
        require_message(&error);
    capture_close(&capture);
    close(fd);
    return 0;
}
