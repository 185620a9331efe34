#include "daemon/bench/emu.h"

#include "tests/unit/bench/fixture.h"

/* 257 counts at 6.5 mV x 5280 / 3600 x 0.95 a second take 28.4 s. */
TEST(a_step_ends_at_an_event_and_tells_of_it)
{
    const struct bq_gauge gauge = fixture_gauge("bq2011");
    struct event event;
    struct emu emu;
    bool eventful;
    int64_t passed_us;

    fixture_start("");
    emu_init(&emu, &journal);
    emu_install(&emu, &gauge, &settings.pack);
    passed_us =
        emu_step(&emu, &(struct bq_inputs){-6500, 1400000, 25000}, 100 * US_PER_S, &eventful);
    ck_assert_double_eq_tol((double)passed_us / 1e6, 28.4, 0.1);
    ck_assert(eventful && journal_drain(&journal, &event) && event.time_us == passed_us);
    ck_assert_str_eq(event.type, "valid_charge");
    emu_write(&emu, 0x03, 0x40);
    emu_show(&emu, passed_us);
    ck_assert(emu.device.valid && emu.device.registers.value[BQ_NACH] == 0x40);
}
