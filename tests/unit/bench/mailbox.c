#include "tests/unit/bench/fixture.h"

static struct command command = {.type = COMMAND_BREAK};
static struct snapshot shown, seen;
static int result;

static void *submit(void *unused)
{
    result = mailbox_submit(&mailbox, &command, &error);
    mailbox_read(&mailbox, &seen);
    return unused;
}

TEST(a_command_is_answered_only_by_a_snapshot_that_shows_it)
{
    struct command_list commands = {0};
    pthread_t caller;

    fixture_start("");
    pthread_create(&caller, NULL, submit, NULL);
    while (mailbox_collect(&mailbox, &commands) && commands.count == 0)
        mailbox_sleep(&mailbox, NS_PER_S);
    mailbox_finish(&mailbox, command_list_pop(&commands), 7);
    ck_assert(!command.done);
    shown.time_us = 42;
    mailbox_publish(&mailbox, &shown, true);
    pthread_join(caller, NULL);
    ck_assert(result == 7 && command.needs_flush);
    ck_assert(seen.time_us == 42 && seen.sequence == 1);
}

TEST(a_closed_mailbox_refuses_and_keeps_nobody_waiting)
{
    struct command_list commands;

    fixture_start("");
    mailbox_close(&mailbox);
    ck_assert_int_eq(mailbox_submit(&mailbox, &command, &error), -1);
    ck_assert_int_eq(error.kind, ERROR_BUSY);
    ck_assert(!mailbox_collect(&mailbox, &commands) && commands.count == 0);
    ck_assert_uint_eq(mailbox_wait(&mailbox, 0, clock_now_ns() + 3600 * NS_PER_S), 0);
}
