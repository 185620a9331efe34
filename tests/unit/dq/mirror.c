#include <pthread.h>
#include <sched.h>

#include "hal/dq/mirror.h"
#include "tests/unit/dq/fake_chip.h"
#include "tests/unit/unit.h"

#define ROUNDS 2000

static struct bq_gauge gauge;
static struct dq_mirror mirror;
static atomic_bool finished;

static void set_up(void)
{
    ck_assert(bq_gauge_init(&gauge, bq_chip_at(0), &(struct bq_straps){0}));
    dq_mirror_init(&mirror, &gauge);
}

static void apply_and_publish(void)
{
    struct bq_write write;

    while (dq_mirror_take_write(&mirror, &write))
        bq_gauge_write(&gauge, write.address, write.value);
    dq_mirror_publish(&mirror, &gauge);
}

TEST(a_write_shows_at_once_and_gives_way_to_later_changes)
{
    set_up();
    ck_assert_int_eq(dq_mirror_read(&mirror, LMD), 0x86);
    ck_assert(dq_mirror_write(&mirror, (struct bq_write){BATID, 0x5a}));
    dq_mirror_publish(&mirror, &gauge);
    ck_assert_int_eq(dq_mirror_read(&mirror, BATID), 0x5a);
    apply_and_publish();
    ck_assert_int_eq(bq_gauge_read(&gauge, BATID), 0x5a);
    bq_gauge_write(&gauge, BATID, 0x11);
    dq_mirror_publish(&mirror, &gauge);
    ck_assert_int_eq(dq_mirror_read(&mirror, BATID), 0x11);
}

TEST(a_reset_that_is_not_yet_taken_shows_too)
{
    set_up();
    dq_mirror_write(&mirror, (struct bq_write){LMD, 0});
    ck_assert_int_eq(dq_mirror_read(&mirror, LMD), 0);
    dq_mirror_write(&mirror, (struct bq_write){RST, 0x80});
    ck_assert_int_eq(dq_mirror_read(&mirror, LMD), 0x86);
}

TEST(writes_are_refused_rather_than_overwritten)
{
    set_up();
    for (int i = 1; i <= DQ_MIRROR_WRITES; i++)
        ck_assert(dq_mirror_write(&mirror, (struct bq_write){BATID, (uint8_t)i}));
    ck_assert(!dq_mirror_write(&mirror, (struct bq_write){BATID, 0xff}));
    ck_assert_int_eq(dq_mirror_read(&mirror, BATID), DQ_MIRROR_WRITES);
    apply_and_publish();
    ck_assert(dq_mirror_write(&mirror, (struct bq_write){BATID, 0xff}));
}

static void *be_the_bench(void *unused)
{
    while (!finished) {
        apply_and_publish();
        sched_yield();
    }
    return unused;
}

TEST(the_last_write_always_shows_while_another_thread_publishes)
{
    pthread_t bench;

    set_up();
    ck_assert_int_eq(pthread_create(&bench, NULL, be_the_bench, NULL), 0);
    for (int i = 0; i < ROUNDS; i++) {
        while (!dq_mirror_write(&mirror, (struct bq_write){BATID, (uint8_t)i}))
            sched_yield();
        ck_assert_int_eq(dq_mirror_read(&mirror, BATID), (uint8_t)i);
    }
    finished = true;
    pthread_join(bench, NULL);
}
