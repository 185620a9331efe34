#include "daemon/bench/recent.h"

#include "tests/unit/bench/fixture.h"

TEST(the_newest_frames_come_oldest_first)
{
    static struct recent recent;
    struct dq_frame frames[3];

    recent_init(&recent);
    ck_assert_uint_eq(recent_frames(&recent, frames, 3), 0);
    for (int i = 1; i <= 1000; i++)
        recent_add_frame(&recent, &(struct dq_frame){.start_ns = i});
    ck_assert_uint_eq(recent_frames(&recent, frames, 3), 3);
    ck_assert(frames[0].start_ns == 998 && frames[2].start_ns == 1000);
}
