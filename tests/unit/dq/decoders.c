/* The edge decoders alone, on what a kernel reports that a fake wire does not. */
#include "gauge/dq_listener.h"
#include "gauge/dq_reply.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

TEST(lows_are_divided_at_1125_and_2600_us)
{
    ck_assert_int_eq(dq_classify(0), DQ_PULSE_ONE);
    ck_assert_int_eq(dq_classify(1125), DQ_PULSE_ONE);
    ck_assert_int_eq(dq_classify(1126), DQ_PULSE_ZERO);
    ck_assert_int_eq(dq_classify(2600), DQ_PULSE_ZERO);
    ck_assert_int_eq(dq_classify(2601), DQ_PULSE_BREAK);
}

/* A pulse as edges: 'f' or 'r', each with its time. */
struct report {
    const char *kinds;
    int64_t time_us[4];
};

static const struct report plain_zero = {"fr", {0, 1800}};
static const struct report odd_pulses[][2] = {
    {{"fr", {0, 1800}}, {"r", {0}}},
    {{"fr", {0, 1800}}, {"rr", {0, 20}}},
    {{"fr", {0, 1800}}, {"rr", {0, 700}}},
    {{"frfr", {0, 1800, 1805, 1810}}, {"frr", {0, 300, 310}}},
    {{"ffr", {0, 5, 1800}}, {"frfr", {0, 5, 10, 300}}},
};

static int feed(struct dq_listener *listener, int64_t start_us, const struct report *report,
                struct dq_command *command)
{
    int commands = 0;

    for (int i = 0; report->kinds[i]; i++)
        commands += dq_listener_edge(listener, start_us + report->time_us[i],
                                     report->kinds[i] == 'r', command);
    return commands;
}

TEST_EACH(lone_repeated_and_ringing_edges_make_one_bit, COUNT_OF(odd_pulses))
{
    struct dq_listener listener = {0};
    struct dq_command command;

    for (int64_t bit = 0; bit < 16; bit++)
        ck_assert_int_eq(feed(&listener, bit * 3000, &odd_pulses[_i][0xa584 >> bit & 1], &command),
                         bit == 15);
    ck_assert(command.write);
    ck_assert_int_eq(command.address, 0x04);
    ck_assert_int_eq(command.value, 0xa5);
}

TEST(a_missed_rising_edge_loses_the_frame_until_a_break)
{
    struct dq_listener listener = {0};
    struct dq_command command;

    feed(&listener, 0, &(struct report){"f", {0}}, &command);
    for (int64_t bit = 1; bit < 20; bit++)
        ck_assert_int_eq(feed(&listener, bit * 3000, &plain_zero, &command), 0);
    feed(&listener, 60000, &(struct report){"fr", {0, 3000}}, &command);
    for (int64_t bit = 0; bit < 8; bit++)
        ck_assert_int_eq(feed(&listener, 64000 + bit * 3000, &plain_zero, &command), bit == 7);
    ck_assert(command.after_break);
    ck_assert_int_eq(command.last_fall_us, 85000);
}

static enum dq_reply_state feed_blurred(struct dq_reply *reply, int64_t time_us, bool rising,
                                        int64_t blur_us)
{
    const int64_t earliest_us = time_us - unit_between(0, blur_us);

    return dq_reply_edge(reply, &(struct dq_edge){earliest_us, earliest_us + blur_us, rising});
}

TEST(a_legal_reply_is_read_right_at_the_greatest_blur)
{
    unit_seed(0);
    for (int i = 0; i < 5000; i++) {
        const uint8_t value = (uint8_t)unit_random();
        struct dq_reply reply;
        int64_t fall_us = 0;

        dq_reply_begin(&reply, fall_us);
        for (int bit = 0; bit < 8; bit++) {
            const int64_t low_us =
                value >> bit & 1 ? unit_between(500, 750) : unit_between(1500, 2250);

            fall_us += unit_between(3000, 6000);
            feed_blurred(&reply, fall_us, false, DQ_MAX_BLUR_US);
            feed_blurred(&reply, fall_us + low_us, true, DQ_MAX_BLUR_US);
        }
        ck_assert_int_eq(reply.state, DQ_REPLY_COMPLETE);
        ck_assert_int_eq(reply.value, value);
    }
}

TEST(a_blurred_or_repeated_edge_ends_a_reply_for_good)
{
    struct dq_reply reply;

    dq_reply_begin(&reply, 0);
    ck_assert_int_eq(feed_blurred(&reply, 3500, false, DQ_MAX_BLUR_US + 1), DQ_REPLY_BLURRED);
    dq_reply_begin(&reply, 0);
    ck_assert_int_eq(feed_blurred(&reply, 3500, false, 0), DQ_REPLY_PENDING);
    ck_assert_int_eq(feed_blurred(&reply, 4100, false, 0), DQ_REPLY_BAD);
    ck_assert_int_eq(feed_blurred(&reply, 4100, true, 0), DQ_REPLY_BAD);
}
