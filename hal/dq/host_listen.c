/* The host that only overhears another: one input's edges, decoded on a thread of its own. */
#include <stdlib.h>
#include <sys/eventfd.h>

#include "gauge/dq_decoder.h"
#include "hal/clock.h"
#include "hal/dq/host_kind.h"
#include "hal/dq/line.h"
#include "hal/thread.h"

#define STOP_CHECK_US 100000
/* An edge is stamped at once, but reaches the queue through a kernel thread. */
#define QUEUE_DELAY_US 2000

struct listener {
    struct dq_host host;
    struct gpio_line *line;
    struct dq_decoder decoder;
    int64_t deaf_until_us; /* edges stamped before this are of a time that was given up */
    struct thread thread;
    atomic_bool stopping;
    atomic_ulong frames[DQ_LINK_COUNT], lapses, worst_latency_us;
    int wake_fd;
};

static int64_t now_us(void)
{
    return clock_now_ns() / NS_PER_US;
}

static void keep_frame(void *context, const struct dq_frame *frame)
{
    struct listener *self = context;

    self->frames[frame->link]++;
    self->lapses += !ring_push(&self->host.frames, frame);
    eventfd_write(self->wake_fd, 1);
}

static void lose_place(struct listener *self)
{
    self->deaf_until_us = now_us();
    dq_decoder_lose(&self->decoder, self->deaf_until_us);
    /* Or the end of this low would pass for a very short 1. */
    if (gpio_line_get(self->line) == 0)
        dq_decoder_edge(&self->decoder, self->deaf_until_us, false);
}

static void take_edge(struct listener *self, int64_t time_us, bool rising)
{
    const int64_t late_us = now_us() - time_us;

    if (time_us < self->deaf_until_us)
        return;
    if ((uint64_t)late_us > self->worst_latency_us)
        self->worst_latency_us = (unsigned long)late_us;
    if (late_us <= DQ_QUEUE_SPAN_US) {
        dq_decoder_edge(&self->decoder, time_us, rising);
        return;
    }
    self->lapses++;
    lose_place(self);
}

static void *serve(void *argument)
{
    struct listener *self = argument;

    lose_place(self);
    while (!self->stopping) {
        const int64_t due_us = dq_decoder_deadline_us(&self->decoder);
        const int64_t check_us = now_us() + STOP_CHECK_US;
        const int64_t until_us = due_us < check_us ? due_us + 1 : check_us;
        struct gpio_edge edge;
        const int found =
            gpio_line_next_edge(self->line, (until_us + QUEUE_DELAY_US) * NS_PER_US, &edge);

        if (found > 0) {
            take_edge(self, edge.time_ns / NS_PER_US, edge.rising);
        } else if (found == 0) {
            dq_decoder_wait(&self->decoder, until_us);
        } else {
            lose_place(self);
            keep_frame(self, &(struct dq_frame){.start_ns = clock_now_ns(),
                                                .operation = DQ_FRAGMENT,
                                                .role = DQ_ROLE_LISTENER,
                                                .link = DQ_LINK_NO_DEVICE});
            clock_sleep_until(check_us * NS_PER_US);
        }
    }
    return NULL;
}

static void add_stats(const struct dq_host *host, struct dq_host_stats *stats)
{
    const struct listener *self = (const struct listener *)host;

    stats->realtime = self->thread.realtime;
    stats->abandoned = self->lapses;
    stats->worst_latency_us = (uint32_t)self->worst_latency_us;
    for (int link = 0; link < DQ_LINK_COUNT; link++)
        stats->frames[link] = self->frames[link];
}

static const char *advise(const struct dq_host *host, enum dq_link link)
{
    static const char *const advice[DQ_LINK_COUNT] = {
        [DQ_LINK_NO_REPLY] = "The other host asks, and no chip answers: check that the pack is in "
                             "place and powers its chip.",
        [DQ_LINK_STUCK_LOW] = "DQ stays low: the other host may be off, and its pull-up with it. "
                              "If it is on, check whether dq.listen should invert its line.",
        [DQ_LINK_BAD_TIMING] = "What is heard on DQ makes no sense: check the contacts, the "
                               "ground, and whether dq.listen should invert its line.",
    };

    (void)host;
    return advice[link];
}

static void close_listener(struct dq_host *host)
{
    struct listener *self = (struct listener *)host;

    self->stopping = true;
    thread_join(&self->thread);
    gpio_line_close(self->line);
}

struct dq_host *dq_host_open_listener(const char *gpio_chip, struct gpio_spec line, int wake_fd,
                                      struct error *error)
{
    static const struct dq_host_kind kind = {
        .add_stats = add_stats, .advise = advise, .close = close_listener};
    struct listener *self = dq_host_new(&kind, sizeof(*self), error);

    if (!self)
        return NULL;
    self->wake_fd = wake_fd;
    self->line = gpio_line_open(gpio_chip, line, GPIO_INPUT_EDGES, true, error);
    dq_decoder_init(&self->decoder, now_us(), DQ_STAMP_BLUR_US, keep_frame, self);
    if (self->line &&
        thread_start(&self->thread, "dq-listen", THREAD_DQ_HOST, serve, self, error) == 0)
        return &self->host;
    gpio_line_close(self->line);
    free(self);
    return NULL;
}
