#include <jansson.h>

#include "lib/text/error.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

static const struct {
    const char *text;
    bool valid;
    long value;
} integers[] = {
    {"160", true, 160}, {"0xA0", true, 160}, {"a0h", true, 160}, {"010", true, 10},
    {"-3", true, -3},   {"A0", false, 0},    {"", false, 0},     {"0x", false, 0},
    {"1.5", false, 0},  {" 1", false, 0},    {"h", false, 0},    {"99999999999999999999", false, 0},
};

TEST_EACH(integers_are_read_whole_or_refused, COUNT_OF(integers))
{
    long value = 0;

    ck_assert_int_eq(text_to_long(integers[_i].text, &value), integers[_i].valid);
    if (integers[_i].valid)
        ck_assert_int_eq(value, integers[_i].value);
}

TEST(only_finite_decimals_are_numbers)
{
    double value;

    ck_assert(text_to_double("-1.5e3", &value));
    ck_assert_double_eq(value, -1500);
    ck_assert(!text_to_double("nan", &value));
    ck_assert(!text_to_double("1e999", &value));
    ck_assert(!text_to_double("1,5", &value));
    ck_assert(!text_to_double("", &value));
}

TEST(a_cut_copy_ends_on_a_whole_character)
{
    char to[4];

    ck_assert(!text_copy(to, sizeof(to), "ab\xc2\xb5V"));
    ck_assert_str_eq(to, "ab");
}

TEST(hex_is_read_in_pairs)
{
    uint8_t bytes[2];
    char hex[5];

    ck_assert_int_eq(text_to_bytes("0aFF", bytes, 2), 2);
    text_from_bytes(hex, bytes, 2);
    ck_assert_str_eq(hex, "0aff");
    ck_assert_int_eq(text_to_bytes("0af", bytes, 2), -1);
    ck_assert_int_eq(text_to_bytes("0a0b0c", bytes, 2), -1);
}

TEST(any_bytes_make_an_error_that_json_can_carry)
{
    unit_seed(0);
    for (int round = 0; round < 2000; round++) {
        char bytes[700] = "";
        struct error error;
        json_t *string;

        for (int64_t i = unit_between(0, 698); i >= 0; i--)
            bytes[i] = (char)unit_between(1, 255);
        error_set(&error, "%s", bytes);
        string = json_string(error.text);
        ck_assert_ptr_nonnull(string);
        json_decref(string);
    }
}
