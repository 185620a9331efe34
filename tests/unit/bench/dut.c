#include "daemon/bench/dut.h"

#include "daemon/bench/requests.h"
#include "tests/unit/bench/fixture.h"

static struct dut dut;
static struct recent recent;
static struct snapshot bench;
static struct command command;

static void start(const char *chip)
{
    fixture_start("");
    recent_init(&recent);
    bench.gauge = fixture_gauge(chip);
    dut_init(&dut, &settings, &mailbox, &journal, &recent);
    dut_install(&dut, &bench.gauge);
    dut_open(&dut);
}

static void stop(void)
{
    dut_close(&dut, &error);
}

static enum dut_news next_news(void)
{
    enum dut_news news;

    while ((news = dut_service(&dut, &(struct dut_moment){.now_ns = NS_PER_S})) == DUT_AGAIN)
        continue;
    return news;
}

static void ask_for(const char *name)
{
    ck_assert_int_eq(request_read(&bench, TARGET_DUT, name, &command, &error), 0);
    command.error = &error;
    ck_assert_int_eq(dut_submit(&dut, &command), COMMAND_PENDING);
}

TEST(a_request_goes_ahead_of_the_poll_and_a_reading_stands_until_time_moves)
{
    start("bq2011");
    ask_for("LMD");
    ck_assert(next_news() == DUT_ANSWER && dut.answered == &command && dut.answer == 0x86);
    ck_assert(next_news() == DUT_READING && dut.state.device.valid);
    ck_assert_int_eq(dut.state.device.registers.value[BQ_FLGS1], 0x50);
    ck_assert_int_eq(next_news(), DUT_QUIET);
    dut_pass_time(&dut, NULL, 1);
    ck_assert_int_eq(next_news(), DUT_READING);
    stop();
}

TEST(a_read_of_cac_fails_cleanly_if_the_chip_changes_under_it)
{
    const struct bq_gauge other = fixture_gauge("bq2011");

    start("bq2050");
    ask_for("CAC");
    dut_install(&dut, &other);
    ck_assert_int_eq(next_news(), DUT_READING);
    ck_assert(mailbox.finished.first == &command && command.result == -1);
    ASSERT_HAS(error.text, "changed to bq2011");
    stop();
}

TEST(an_unplugged_chip_fails_those_who_wait_and_shows_nothing)
{
    start("bq2010");
    ck_assert_int_eq(next_news(), DUT_READING);
    dut_set_faults(&dut, &dut.state.errors, DQ_SIM_UNPLUGGED);
    command = (struct command){.type = COMMAND_SYNC, .error = &error};
    dut_submit(&dut, &command);
    ck_assert(next_news() == DUT_QUIET && command.result == -1 && error.kind == ERROR_NO_REPLY);
    ck_assert(!dut.state.device.valid && journal.problems[PROBLEM_LINK][0]);
    stop();
}
