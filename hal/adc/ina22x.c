/*
 * TI INA228 and INA226: SR across the shunt inputs and the pack on VBUS, 58 times a second. Both
 * spend 97 % of that time on SR. Neither has a checksum or a reset flag, so every register is read
 * twice, and the settings are read back after every result.
 */
#include <errno.h>
#include <string.h>

#include "hal/adc/driver.h"
#include "hal/clock.h"

#define TI_ID 0x5449
#define DEVICE_ID_BITS 0xfff0 /* the rest is the revision */
#define REG_CONFIG 0x00
#define CONFIG_RESET 0x8000
#define WORD_SIZE 2
#define MAX_SETTINGS 4
#define RESET_NS NS_PER_MS
#define SHORTEST_PERIOD_NS (16 * NS_PER_MS)

struct ina_map {
    uint8_t maker_id, device_id, shunt, bus, flags;
    uint16_t device;
    size_t result_size;
    double shunt_step_uv, bus_step_uv, bus_max_uv;
    uint16_t flags_written, flag_ready, flags_clipped, flag_memory_good;
    size_t setting_count;
    /* The last one starts the conversions, and differs from its value after a reset. */
    struct {
        uint8_t number;
        uint16_t value;
    } settings[MAX_SETTINGS];
};

static const struct ina_map ina228 = {
    .maker_id = 0x3e,
    .device_id = 0x3f,
    .shunt = 0x04,
    .bus = 0x05,
    .flags = 0x0b,
    .device = 0x2280,
    .result_size = 3,
    .shunt_step_uv = 0.3125,
    .bus_step_uv = 195.3125,
    .bus_max_uv = 85 * UV_PER_V,
    .flags_written = 0x8000, /* latch them until they are read */
    .flag_ready = 0x0002,
    .flags_clipped = 0x0060,
    .flag_memory_good = 0x0001,
    .setting_count = 4,
    .settings = {{REG_CONFIG, 0x0000}, /* the wide range */
                 /* Limits just inside the range see a clipped peak that the average would hide. */
                 {0x0c, 0x7ff0},
                 {0x0d, 0x8010},
                 {0x01, 0xb5c1}}, /* continuous: 4 x (150 us of VBUS and 4120 us of shunt) */
};

static const struct ina_map ina226 = {
    .maker_id = 0xfe,
    .device_id = 0xff,
    .shunt = 0x01,
    .bus = 0x02,
    .flags = 0x06,
    .device = 0x2260,
    .result_size = 2,
    .shunt_step_uv = 2.5,
    .bus_step_uv = 1250,
    .bus_max_uv = 36 * UV_PER_V,
    .flag_ready = 0x0008,
    .setting_count = 1,
    .settings = {{REG_CONFIG, 0x4237}}, /* continuous: 4 x (140 us of VBUS and 4156 us of shunt) */
};

struct ina22x {
    const struct ina_map *map;
    int64_t sampled_ns;
    bool peak_clipped;
};

static enum adc_result no_answer(const struct adc *adc, struct error *error)
{
    error_set(error,
              "no %s answers at %02Xh on %s (%s); check its supply, SDA, SCL and source.address",
              adc->part->name, adc->config.address, adc->config.device, strerror(errno));
    return ADC_READ_FAILED;
}

static enum adc_result read_once(struct adc *adc, uint8_t number, size_t size, uint32_t *value,
                                 struct error *error)
{
    for (int try = 0; try < ADC_READ_TRIES; try++) {
        if (i2c_read(adc->i2c, number, size, value) == 0) {
            adc->corrupt_frames += (unsigned)try;
            return ADC_READ_OK;
        }
    }
    return no_answer(adc, error);
}

/* Until two reads in a row agree. */
static enum adc_result read_checked(struct adc *adc, uint8_t number, size_t size, uint32_t *value,
                                    struct error *error)
{
    if (read_once(adc, number, size, value, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    for (int try = 0; try < ADC_READ_TRIES; try++) {
        const uint32_t before = *value;

        if (read_once(adc, number, size, value, error) != ADC_READ_OK)
            return ADC_READ_FAILED;
        if (*value == before) {
            adc->corrupt_frames += try > 0;
            return ADC_READ_OK;
        }
    }
    return adc_corrupt(adc, error);
}

static enum adc_result read_back(struct adc *adc, size_t first, struct error *error)
{
    const struct ina_map *map = ((struct ina22x *)adc->state)->map;

    for (size_t i = first; i < map->setting_count; i++) {
        const uint8_t number = map->settings[i].number;
        uint32_t value = 0;

        if (read_once(adc, number, WORD_SIZE, &value, error) != ADC_READ_OK)
            return ADC_READ_FAILED;
        if (value == map->settings[i].value)
            continue;
        if (read_checked(adc, number, WORD_SIZE, &value, error) != ADC_READ_OK)
            return ADC_READ_FAILED;
        if (value != map->settings[i].value)
            return adc_was_reset(adc, error);
        adc->corrupt_frames++;
    }
    return ADC_READ_OK;
}

/* Reading the flags clears them, so they are the one register that cannot be read twice. */
static enum adc_result probe(struct adc *adc, struct error *error)
{
    struct ina22x *state = adc->state;
    const struct ina_map *map = state->map;
    enum adc_result result;
    uint32_t flags = 0;

    if (read_once(adc, map->flags, WORD_SIZE, &flags, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    state->peak_clipped |= (flags & map->flags_clipped) != 0;
    if (flags & map->flag_ready)
        return ADC_READ_OK;
    result = read_back(adc, map->setting_count - 1, error);
    return result == ADC_READ_OK ? ADC_READ_NOT_READY : result;
}

static enum adc_result check_identity(struct adc *adc, const struct ina_map *map,
                                      struct error *error)
{
    uint32_t maker = 0, device = 0, flags = 0;

    if (read_checked(adc, map->maker_id, WORD_SIZE, &maker, error) != ADC_READ_OK ||
        read_checked(adc, map->device_id, WORD_SIZE, &device, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    if (maker != TI_ID || (device & DEVICE_ID_BITS) != map->device) {
        error_set(error,
                  "the part at %02Xh on %s has ID %04Xh %04Xh, not an %s's %04Xh %03Xxh; check "
                  "source.type and source.address",
                  adc->config.address, adc->config.device, maker, device, adc->part->name, TI_ID,
                  map->device >> 4);
        return ADC_READ_FAILED;
    }
    if (read_once(adc, map->flags, WORD_SIZE, &flags, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    if (~flags & map->flag_memory_good) {
        error_set(error, "the %s says that its factory trim is damaged; replace it",
                  adc->part->name);
        return ADC_READ_FAILED;
    }
    return ADC_READ_OK;
}

/* Nothing is written before the ID is right: the address may be some other device's. */
static enum adc_result start(struct adc *adc, const struct ina_map *map, struct error *error)
{
    struct ina22x *state = adc->state;

    state->map = map;
    if (check_identity(adc, map, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    if (i2c_write(adc->i2c, REG_CONFIG, WORD_SIZE, CONFIG_RESET) < 0)
        return no_answer(adc, error);
    clock_sleep_until(clock_now_ns() + RESET_NS);
    if (i2c_write(adc->i2c, map->flags, WORD_SIZE, map->flags_written) < 0)
        return no_answer(adc, error);
    for (size_t i = 0; i < map->setting_count; i++)
        if (i2c_write(adc->i2c, map->settings[i].number, WORD_SIZE, map->settings[i].value) < 0)
            return no_answer(adc, error);
    state->sampled_ns = clock_now_ns();
    adc->sr_step_uv = map->shunt_step_uv;
    return read_back(adc, 0, error);
}

/* A result is in two's complement, in the top bits of its register. */
static int32_t code_of(const struct adc *adc, uint32_t value)
{
    const struct ina_map *map = ((struct ina22x *)adc->state)->map;
    const int bits = adc->part->bits;
    const int32_t code = (int32_t)(value >> (8 * (int)map->result_size - bits));

    return code >> (bits - 1) ? code - (1 << bits) : code;
}

static enum adc_result read_sample(struct adc *adc, struct adc_sample *sample, struct error *error)
{
    struct ina22x *state = adc->state;
    const struct ina_map *map = state->map;
    const int32_t last_code = (1 << (adc->part->bits - 1)) - 1;
    const double range_uv = (last_code + 1) * map->shunt_step_uv;
    uint32_t shunt = 0, bus = 0;
    enum adc_result result;

    state->peak_clipped = false;
    result = adc_await(adc, state->sampled_ns + SHORTEST_PERIOD_NS, probe, error);
    state->sampled_ns = clock_now_ns();
    if (result == ADC_READ_OK)
        result = read_checked(adc, map->shunt, map->result_size, &shunt, error);
    if (result == ADC_READ_OK)
        result = read_checked(adc, map->bus, map->result_size, &bus, error);
    if (result == ADC_READ_OK)
        result = read_back(adc, 0, error);
    if (result != ADC_READ_OK)
        return result;

    sample->sr_uv = code_of(adc, shunt) * map->shunt_step_uv;
    sample->sb_uv = code_of(adc, bus) * map->bus_step_uv;
    if (state->peak_clipped || code_of(adc, shunt) >= last_code ||
        code_of(adc, shunt) <= -last_code)
        return adc_clipped(adc, "SR", -range_uv, range_uv, error);
    if (sample->sb_uv > map->bus_max_uv)
        return adc_clipped(adc, "SB", 0, map->bus_max_uv, error);
    return ADC_READ_OK;
}

static enum adc_result start_ina228(struct adc *adc, struct error *error)
{
    return start(adc, &ina228, error);
}

static enum adc_result start_ina226(struct adc *adc, struct error *error)
{
    return start(adc, &ina226, error);
}

const struct adc_driver ina228_driver = {sizeof(struct ina22x), start_ina228, read_sample};
const struct adc_driver ina226_driver = {sizeof(struct ina22x), start_ina226, read_sample};
