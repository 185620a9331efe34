#include "daemon/scenarios/check.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "daemon/bench/requests.h"
#include "daemon/json/fields.h"
#include "lib/setup/registers.h"
#include "lib/text/text.h"

#define LEDS "leds"
/* So that 1.2 V, which is not exact in binary, equals itself. */
#define ROUNDING 1e-9

/* A number that is worked out from a device or from the inputs. NAN if it is not known. */
struct quantity {
    const char *name;
    double (*read)(const struct snapshot *bench, const struct device_state *device);
    bool of_bench; /* it is the same for either device */
};

#define QUANTITY(name, value)                                                                      \
    static double read_##name(const struct snapshot *bench, const struct device_state *device)     \
    {                                                                                              \
        (void)bench;                                                                               \
        (void)device;                                                                              \
        return (value);                                                                            \
    }

QUANTITY(nac_mah, registers_nac(&device->registers) * snapshot_mah_per_count(bench))
QUANTITY(lmd_mah, registers_full(&device->registers) * snapshot_mah_per_count(bench))
QUANTITY(full, registers_nac(&device->registers) >= registers_full(&device->registers))
QUANTITY(sr_mv, bench->inputs.ok ? bench->inputs.pins.sr_uv / 1e3 : NAN)
QUANTITY(current_ma, bench->inputs.ok ? snapshot_current_ma(bench, bench->inputs.pins.sr_uv) : NAN)
QUANTITY(sb_v, bench->inputs.ok ? bench->inputs.pins.sb_uv / 1e6 : NAN)
QUANTITY(cell_v, bench->inputs.ok ? snapshot_cell_v(bench) : NAN)
QUANTITY(temp_c, bench->inputs.temp_known ? bench->inputs.pins.temp_mc / 1e3 : NAN)

static const struct quantity quantities[] = {
    {"nac_mah", read_nac_mah, false},
    {"lmd_mah", read_lmd_mah, false},
    {"full", read_full, false},
    {"sr_mv", read_sr_mv, true},
    {"current_ma", read_current_ma, true},
    {"sb_v", read_sb_v, true},
    {"cell_v", read_cell_v, true},
    {"temp_c", read_temp_c, true},
};

/* Each `find` also lists the names that it passed, for the error. */
static bool matches(const char *name, const char *own, const char *alias, char *list)
{
    text_list_add(list, ERROR_TEXT_SIZE, own);
    return strcasecmp(name, own) == 0 || (alias && strcasecmp(name, alias) == 0);
}

static bool take(struct check *check, const char *name, struct check found)
{
    *check = found;
    text_copy(check->name, sizeof(check->name), name);
    return true;
}

static bool find_field(const struct bq_chip *chip, const char *name, struct check *check,
                       char *list)
{
    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++)
        for (size_t i = 0; reg->readable && i < reg->field_count; i++)
            if (matches(name, reg->fields[i].name, reg->fields[i].alias, list))
                return take(check, reg->fields[i].name,
                            (struct check){.field = &reg->fields[i], .reg = reg});
    return false;
}

static bool find_other(const struct snapshot *bench, const char *name, struct check *check,
                       char *list)
{
    const struct bq_chip *chip = bench->gauge.chip;
    const struct bq_register *reg = setup_find_register(chip, name);

    for (size_t i = 0; i < chip->word_count; i++)
        if (matches(name, chip->words[i].name, NULL, list))
            return take(check, chip->words[i].name, (struct check){.word = &chip->words[i]});
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        if (matches(name, quantities[i].name, NULL, list))
            return take(
                check, quantities[i].name,
                (struct check){.quantity = &quantities[i], .of_bench = quantities[i].of_bench});
    if (matches(name, LEDS, NULL, list))
        return take(check, LEDS, (struct check){0});
    if (reg && reg->readable)
        return take(check, reg->name, (struct check){.reg = reg});
    for (unsigned i = 0; i < bench->output_count; i++)
        if (matches(name, bench->outputs[i].name, NULL, list))
            return take(check, bench->outputs[i].name,
                        (struct check){.is_output = true, .of_bench = true, .output = i});
    return false;
}

static bool reads_leds(const struct check *check)
{
    return !check->reg && !check->word && !check->quantity && !check->is_output;
}

static void describe_leds(const enum bq_led *leds, size_t count, char *text, size_t size)
{
    text[0] = '\0';
    for (size_t i = 0; i < count; i++)
        text_list_add(text, size, setup_led_name(leds[i]));
}

static int parse_leds(const struct snapshot *bench, enum target target, const json_t *value,
                      struct check *check, struct error *error)
{
    const size_t count = bench->gauge.chip->led_count;
    const char *const *names = NAMES(setup_led_name(0), setup_led_name(1), setup_led_name(2));

    if (target & TARGET_DUT && !bench->can.set_faults)
        return error_set(error, "DQ cannot read a real chip's LEDs; check them on \"emu\"");
    for (size_t i = 0; i < count; i++) {
        const char *name = json_string_value(json_array_get(value, i));
        const int led = name ? text_find(names, name) : -1;

        if (led < 0 || json_array_size(value) != count)
            return error_set(error, "it must list %zu of \"off\", \"on\" or \"blink\"", count);
        check->leds[i] = led;
    }
    describe_leds(check->leds, count, check->wanted, sizeof(check->wanted));
    return 0;
}

static void format_number(const struct check *check, double number, char *text, size_t size)
{
    if (check->is_output)
        snprintf(text, size, "%s", number != 0 ? "on" : "off");
    else if (check->reg && !check->field && number >= 0 && number <= UINT8_MAX &&
             number == floor(number))
        snprintf(text, size, "%02Xh", (unsigned)number);
    else
        snprintf(text, size, "%.7g", number);
}

static int parse_range(const json_t *value, bool real, struct check *check, struct error *error)
{
    const json_t *near = field_get(value, "near"), *within = field_get(value, "within");
    const json_t *real_within = field_get(value, "real_within");
    const json_t *min = field_get(value, "min"), *max = field_get(value, "max");
    char one[24], other[24];
    double centre, slack;

    check->low = -INFINITY;
    check->high = INFINITY;
    if (fields_check(value, NAMES("near", "within", "real_within", "min", "max"), error) < 0)
        return -1;
    if (real_within && !(within && value_to_number(real_within, &slack) && slack >= 0))
        return error_set(error, "\"real_within\" is 0 or more, and goes with \"within\"");
    if (real && real_within)
        within = real_within;
    if (!min && !max && value_to_number(near, &centre) && value_to_number(within, &slack) &&
        slack >= 0) {
        check->low = centre - slack;
        check->high = centre + slack;
        format_number(check, centre, one, sizeof(one));
        snprintf(check->wanted, sizeof(check->wanted), "%s within %.7g", one, slack);
        return 0;
    }
    if (near || within || (!min && !max) || (min && !value_to_number(min, &check->low)) ||
        (max && !value_to_number(max, &check->high)) || check->low > check->high)
        return error_set(error, "a range is \"near\" with a \"within\" of 0 or more, or else "
                                "\"min\", \"max\" or both, in that order of size");
    format_number(check, check->low, one, sizeof(one));
    format_number(check, check->high, other, sizeof(other));
    if (min && max)
        snprintf(check->wanted, sizeof(check->wanted), "%s to %s", one, other);
    else
        snprintf(check->wanted, sizeof(check->wanted), "at %s %s", min ? "least" : "most",
                 min ? one : other);
    return 0;
}

static int parse_wanted(const json_t *value, bool real, struct check *check, struct error *error)
{
    if (check->is_output &&
        !(value_to_number(value, &check->low) && (check->low == 0 || check->low == 1)))
        return error_set(error, "an output is true for on, or false for off");
    if (json_is_object(value))
        return parse_range(value, real, check, error);
    if (!value_to_number(value, &check->low))
        return error_set(error, "it must be a number, true or false, a string such as \"0xA0\", "
                                "or a range such as {\"near\": 100, \"within\": 2}");
    check->high = check->low;
    format_number(check, check->low, check->wanted, sizeof(check->wanted));
    return 0;
}

int check_parse(const struct snapshot *bench, enum target target, const char *name,
                const json_t *value, struct check *check, struct error *error)
{
    const struct bq_chip *chip = bench->gauge.chip;
    char list[ERROR_TEXT_SIZE] = "";

    *check = (struct check){0};
    if (!find_field(chip, name, check, list) && !find_other(bench, name, check, list))
        return error_set(error, "the %s has no \"%.40s\" to check; name a readable register, or %s",
                         chip->name, name, list);
    if ((reads_leds(check) ? parse_leds(bench, target, value, check, error)
                           : parse_wanted(value, bench->stimulus.present, check, error)) < 0)
        return error_prefix(error, "%s", check->name);
    return 0;
}

static double read_number(const struct check *check, const struct snapshot *bench,
                          const struct device_state *device)
{
    if (check->is_output)
        return bench->outputs[check->output].on;
    if (check->quantity)
        return check->quantity->read(bench, device);
    if (check->word)
        return registers_word(&device->registers, check->word);
    if (check->field)
        return bq_field_value(check->field, device->registers.value[check->reg->id]);
    /* A real chip's unused bits may read as anything. */
    return device->registers.value[check->reg->id] & check->reg->used_mask;
}

static const struct device_state *device_of(const struct snapshot *bench, enum target device)
{
    return device == TARGET_EMU ? &bench->emu : &bench->dut.device;
}

bool check_allows(const struct check *check, double number)
{
    return number >= check->low - ROUNDING && number <= check->high + ROUNDING;
}

enum check_result check_judge(const struct check *check, const struct snapshot *bench,
                              enum target device)
{
    const struct device_state *state = device_of(bench, device);
    const size_t led_bytes = bench->gauge.chip->led_count * sizeof(check->leds[0]);
    const double number = reads_leds(check) ? 0 : read_number(check, bench, state);

    /* Without inputs the emulation stands still, so its registers say nothing of the present. */
    if (!check->is_output &&
        (!state->valid || (device == TARGET_EMU && !bench->inputs.ok) || isnan(number)))
        return CHECK_UNKNOWN;
    if (reads_leds(check))
        return memcmp(state->leds, check->leds, led_bytes) == 0 ? CHECK_HOLDS : CHECK_FAILS;
    return check_allows(check, number) ? CHECK_HOLDS : CHECK_FAILS;
}

struct check_finding check_find(const struct check *check, const struct snapshot *bench,
                                enum target device)
{
    const struct device_state *state = device_of(bench, device);
    struct check_finding found = {.result = check_judge(check, bench, device)};

    if (found.result == CHECK_UNKNOWN) {
        text_copy(found.text, sizeof(found.text),
                  !state->valid                             ? "the chip could not be read"
                  : bench->inputs.ok || !bench->can.measure ? "nothing measures it"
                                                            : "the inputs are lost or clipped");
    } else if (reads_leds(check)) {
        describe_leds(state->leds, bench->gauge.chip->led_count, found.text, sizeof(found.text));
    } else {
        found.number = read_number(check, bench, state);
        format_number(check, found.number, found.text, sizeof(found.text));
    }
    return found;
}
