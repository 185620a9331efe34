#include "tests/unit/bench/fixture.h"

TEST(a_lasting_problem_is_one_event_and_its_end_another)
{
    fixture_start("");
    for (int i = 0; i < 100; i++, journal.now_ns += NS_PER_S)
        journal_problem(&journal, PROBLEM_LINK, "no reply");
    ck_assert_str_eq(journal.problems[PROBLEM_LINK], "no reply");
    journal_problem(&journal, PROBLEM_LINK, "");
    journal_problem(&journal, PROBLEM_LINK, "");
    ck_assert_str_eq(journal.problems[PROBLEM_LINK], "");
    ck_assert_int_eq(fixture_events("problem", NULL), 1);
    ck_assert_int_eq(fixture_events("recovered", NULL), 1);
}

TEST(a_loose_wire_is_announced_once_a_second_at_most)
{
    fixture_start("");
    for (int i = 0; i < 300; i++, journal.now_ns += 10 * NS_PER_MS)
        journal_problem(&journal, PROBLEM_LINK, i % 2 ? "" : "no reply");
    ck_assert_int_eq(fixture_events("problem", NULL), 3);
}

TEST(each_event_is_drained_once_and_the_newest_are_kept)
{
    struct event event;
    int drained = 0;

    fixture_start("");
    for (journal.time_us = 1; journal.time_us <= 600; journal.time_us++)
        journal_event(&journal, "note", "number %d", (int)journal.time_us);
    while (journal_drain(&journal, &event))
        ck_assert(event.id == 89 + drained++ && event.time_us == event.id);
    ck_assert_int_eq(drained, 512);
    ck_assert_str_eq(event.text, "number 600");
}
