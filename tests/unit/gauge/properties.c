/* What holds for any inputs. Overflow shows when these run under UBSan. */
#include "tests/unit/gauge/probe.h"

static void maybe_write(struct bq_gauge *a, struct bq_gauge *b)
{
    const uint8_t address =
        a->chip->registers[unit_between(0, a->chip->register_count - 1)].address;
    const uint8_t value = (uint8_t)(unit_between(0, 3) ? unit_random() : unit_random() & 0x80);

    if (unit_between(0, 3) == 0)
        ck_assert_uint_eq(bq_gauge_write(a, address, value), bq_gauge_write(b, address, value));
}

static uint64_t any_duration(int most_bits)
{
    return unit_random() >> (64 - unit_between(1, most_bits));
}

static void assert_same_when_cut(struct bq_gauge *whole, struct bq_gauge *cut, uint64_t duration_us)
{
    const unsigned all = bq_gauge_advance(whole, &inputs, duration_us);
    unsigned gathered = 0;

    for (int piece = 0; duration_us; piece++) {
        const uint64_t piece_us =
            piece == 40 ? duration_us : unit_random() % duration_us >> unit_between(0, 12);

        gathered |= bq_gauge_advance(cut, &inputs, piece_us);
        duration_us -= piece_us;
    }
    ck_assert_uint_eq(gathered, all);
    ck_assert_mem_eq(&cut->state, &whole->state, sizeof(cut->state));
}

TEST_EACH(the_result_does_not_depend_on_how_time_is_cut, 100)
{
    struct bq_gauge cut;

    unit_seed(_i);
    random_gauge(&gauge);
    if (_i % 2)
        gauge.trim = (struct bq_trim){.gain_ppm = (int32_t)unit_between(-100000, 100000),
                                      .offset_uv = (int32_t)unit_between(-200, 200)};
    cut = gauge;
    for (int move = 0; move < 100; move++) {
        inputs = random_inputs(&gauge);
        assert_same_when_cut(&gauge, &cut, any_duration(40));
        maybe_write(&gauge, &cut);
    }
}

TEST_EACH(nor_with_any_choices_and_each_state_can_be_saved, 200)
{
    struct bq_gauge cut;

    unit_seed(_i);
    random_gauge(&gauge);
    for (int move = 0; move < 100; move++) {
        uint8_t bytes[BQ_STATE_SIZE];

        if (move % 50 == 0)
            random_choices(&gauge);
        ck_assert(bq_gauge_load(&cut, bytes, bq_gauge_save(&gauge, bytes)));
        inputs = random_inputs(&gauge);
        assert_same_when_cut(&gauge, &cut, any_duration(_i % 4 ? _i % 2 ? 36 : 22 : 64));
        maybe_write(&gauge, &cut);
    }
}

TEST_EACH(nor_where_charge_and_self_discharge_balance, 20)
{
    struct bq_gauge cut;

    unit_seed(_i);
    power_on(BQ2010, "PROG3=H PROG4=L PROG5=L");
    inputs.temp_mc = 75000;
    inputs.sr_uv = (int32_t)unit_between(400, 4000);
    /* Half of these have full within a count or two of the balance, which is 1.833 per uV. */
    if (_i % 2) {
        poke(LMD, (int)unit_between(3, 20));
        inputs.sr_uv = (int32_t)(peek(LMD) * 256 / 1.833);
    }
    cut = gauge;
    for (int move = 0; move < 30; move++) {
        inputs.sr_uv += (int32_t)unit_between(-1, 1);
        assert_same_when_cut(&gauge, &cut, any_duration(64) | UINT64_C(1) << 38);
    }
}

TEST_EACH(jumping_from_count_to_count_is_the_same_as_every_microsecond, CHIPS)
{
    struct bq_gauge ticked;

    unit_seed(_i);
    power_on_full(_i);
    ticked = gauge;
    for (int move = 0; move < 6; move++) {
        const uint64_t duration_us = (uint64_t)unit_between(1, 1200000);

        inputs = random_inputs(&gauge);
        inputs.sr_uv = move % 3 == 2 ? 0 : (int32_t)unit_between(-2000000, 2000000);
        bq_gauge_advance(&gauge, &inputs, duration_us);
        for (uint64_t tick = 0; tick < duration_us; tick++)
            bq_gauge_advance(&ticked, &inputs, 1);
        ck_assert_mem_eq(&ticked.state, &gauge.state, sizeof(gauge.state));
    }
}

static int32_t extreme(void)
{
    static const int32_t values[] = {INT32_MIN, INT32_MAX, 0, 0, -1, 1, -999999, 1000000, 2000001};

    if (unit_between(0, 3) == 0)
        return (int32_t)unit_between(INT32_MIN, INT32_MAX);
    return values[unit_between(0, COUNT_OF(values) - 1)];
}

TEST_EACH(no_input_trim_or_duration_overflows_or_hangs, 60)
{
    struct bq_gauge twin;

    unit_seed(_i);
    random_gauge(&gauge);
    for (int move = 0; move < 100; move++) {
        uint8_t bytes[BQ_STATE_SIZE];
        struct bq_registers registers;
        enum bq_led leds[BQ_MAX_LEDS];

        inputs =
            move % 2 ? random_inputs(&gauge) : (struct bq_inputs){extreme(), extreme(), extreme()};
        gauge.trim = (struct bq_trim){.gain_ppm = extreme()};
        if (move % 3 == 0)
            gauge.trim =
                (struct bq_trim){extreme(), extreme(), extreme(),
                                 extreme(), extreme(), {extreme(), extreme(), extreme(), extreme()},
                                 {0}};
        bq_gauge_advance(&gauge, &inputs, move % 5 ? any_duration(64) : UINT64_MAX);
        bq_gauge_registers(&gauge, &registers);
        bq_gauge_leds(&gauge, leds);
        /* Loading checks every member against its range. */
        ck_assert(bq_gauge_load(&twin, bytes, bq_gauge_save(&gauge, bytes)));
        maybe_write(&gauge, &twin);
        if (move % 10 == 0) {
            for (size_t id = 0; id < BQ_REGISTER_COUNT; id++)
                registers.value[id] = (uint8_t)unit_random();
            bq_gauge_adopt(&gauge, &registers);
            ck_assert(bq_gauge_load(&twin, bytes, bq_gauge_save(&gauge, bytes)));
        }
    }
}

TEST_EACH(an_sr_past_2_v_counts_as_2_v, CHIPS)
{
    power_on_full(_i);
    discharge(2000000, 1);
    const int at_limit = nac();

    power_on_full(_i);
    discharge(INT32_MAX, 1);
    ck_assert_int_eq(nac(), at_limit);
    ck_assert_int_lt(nac(), sheets[_i].pfc - 700);
}
