#include "daemon/bench/recent.h"

#include "tests/unit/bench/fixture.h"

TEST(the_newest_frames_come_oldest_first)
{
    static struct recent recent;
    struct dq_frame frames[3];

    recent_init(&recent);
    ck_assert_uint_eq(recent_frames(&recent, RECENT_BOTH, frames, 3), 0);
    for (int i = 1; i <= 1000; i++)
        recent_add_frame(&recent, &(struct dq_frame){.start_ns = i});
    ck_assert_uint_eq(recent_frames(&recent, RECENT_BOTH, frames, 3), 3);
    ck_assert(frames[0].start_ns == 998 && frames[2].start_ns == 1000);
}

TEST(a_busy_link_does_not_crowd_the_slaves_frames_out)
{
    static struct recent recent;
    struct dq_frame frames[3];

    recent_init(&recent);
    for (int i = 1; i <= 1000; i++)
        recent_add_frame(
            &recent, &(struct dq_frame){.start_ns = i, .role = i % 998 == 1 ? DQ_ROLE_SLAVE : 0});
    ck_assert_uint_eq(recent_frames(&recent, RECENT_SLAVE, frames, 3), 2);
    ck_assert(frames[0].start_ns == 1 && frames[1].start_ns == 999);
    ck_assert_uint_eq(recent_frames(&recent, RECENT_LINK, frames, 2), 2);
    ck_assert(frames[0].start_ns == 998 && frames[1].start_ns == 1000);
    ck_assert_uint_eq(recent_frames(&recent, RECENT_BOTH, frames, 3), 3);
    ck_assert(frames[0].start_ns == 998 && frames[1].start_ns == 999);
}
