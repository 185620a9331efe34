/*
 * TI ADS1256 on a 7.68 MHz crystal, with AINCOM grounded: one input at a time, 10 ms each.
 *
 * Its range is that of each pin against ground, which a differential code does not show, so a
 * pair's minus pin is measured too. The input buffer spares a divider from any load but stops at
 * ground; without it a pin works down to -100 mV. So the buffer is on from the start, and goes off
 * only for SR or a pair that sits at ground, such as a sense resistor wired straight to the pins.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "hal/adc/driver.h"
#include "hal/clock.h"
#include "lib/text/text.h"

enum { STATUS, MUX, ADCON, DRATE, IO, OFC, REGISTER_COUNT = 11 };
enum { CALIBRATION_SIZE = REGISTER_COUNT - OFC, RESULT_SIZE = 3 };
enum {
    WAKEUP = 0x00,
    RDATA = 0x01,
    SDATAC = 0x0f,
    RREG = 0x10,
    WREG = 0x50,
    SELFCAL = 0xf0,
    SYNC = 0xfc,
    RESET = 0xfe,
};
enum { STATUS_ID_BITS = 0xf0, STATUS_ID = 0x30, STATUS_BUFFER = 0x02, STATUS_NOT_READY = 0x01 };
enum { ADCON_GAIN_1_NO_CLOCK_OUT = 0x00, DRATE_100_SPS = 0x82, AINCOM = 8 };

#define FULL_SCALE_CODE 0x7fffff
#define READ_GAP_US 10   /* t6: from a command to its data */
#define COMMAND_GAP_US 4 /* t11 between commands, and t10 before chip select rises */
#define RESET_NS (5 * NS_PER_MS)
#define SELFCAL_NS (35 * NS_PER_MS)
#define SETTLING_NS (10180 * NS_PER_US)

#define BUFFER_OFF_BELOW_UV 10000
#define BUFFER_ON_ABOVE_UV 20000

/* What a pin may be, without and with the buffer: just inside the limits, on a 4.75 V supply. */
static const struct pin_range {
    double low_uv, high_uv;
} pin_ranges[2] = {{-95000, 4750000}, {2000, 2750000}};

struct ads1256 {
    uint8_t expected[REGISTER_COUNT];
    uint8_t calibration[2][CALIBRATION_SIZE]; /* without and with the buffer */
    bool sr_buffered, sb_buffered;
};

static int send_command(struct adc *adc, uint8_t command, struct error *error)
{
    const struct spi_piece piece = {&command, NULL, 1, COMMAND_GAP_US};

    return spi_transfer(adc->spi, &piece, 1, error);
}

static enum adc_result read_registers(struct adc *adc, uint8_t registers[REGISTER_COUNT],
                                      struct error *error)
{
    static const uint8_t command[] = {RREG | STATUS, REGISTER_COUNT - 1};
    const struct spi_piece pieces[] = {{command, NULL, sizeof(command), READ_GAP_US},
                                       {NULL, registers, REGISTER_COUNT, COMMAND_GAP_US}};

    if (spi_transfer(adc->spi, pieces, COUNT_OF(pieces), error) < 0)
        return ADC_READ_FAILED;
    if ((registers[STATUS] & STATUS_ID_BITS) != STATUS_ID)
        return adc_no_answer(adc, error);
    return ADC_READ_OK;
}

/* IO is left out, because it holds the levels of pins. */
static bool as_expected(const struct ads1256 *state, const uint8_t *registers)
{
    return (registers[STATUS] & ~STATUS_NOT_READY) == state->expected[STATUS] &&
           !memcmp(registers + MUX, state->expected + MUX, IO - MUX) &&
           !memcmp(registers + OFC, state->expected + OFC, CALIBRATION_SIZE);
}

/* The part has no reset flag, so every look at it reads all its settings back. */
static enum adc_result probe(struct adc *adc, struct error *error)
{
    uint8_t registers[REGISTER_COUNT] = {0};

    for (int try = 0; try < ADC_READ_TRIES; try++) {
        if (read_registers(adc, registers, error) != ADC_READ_OK)
            return ADC_READ_FAILED;
        if (as_expected(adc->state, registers)) {
            adc->corrupt_frames += (unsigned)try;
            return registers[STATUS] & STATUS_NOT_READY ? ADC_READ_NOT_READY : ADC_READ_OK;
        }
    }
    return adc_was_reset(adc, error);
}

/* Selects an input, loads the calibration that goes with the buffer, and starts afresh. */
static int begin_conversion(struct adc *adc, int plus, int minus, bool buffered,
                            struct error *error)
{
    struct ads1256 *state = adc->state;
    uint8_t settings[2 + IO] = {WREG | STATUS, IO - 1};
    uint8_t calibration[2 + CALIBRATION_SIZE] = {WREG | OFC, CALIBRATION_SIZE - 1};
    static const uint8_t sync = SYNC, wakeup = WAKEUP;
    const struct spi_piece pieces[] = {{settings, NULL, sizeof(settings), COMMAND_GAP_US},
                                       {calibration, NULL, sizeof(calibration), COMMAND_GAP_US},
                                       {&sync, NULL, 1, COMMAND_GAP_US},
                                       {&wakeup, NULL, 1, COMMAND_GAP_US}};

    state->expected[STATUS] = STATUS_ID | (buffered ? STATUS_BUFFER : 0);
    state->expected[MUX] = (uint8_t)(plus << 4 | minus);
    state->expected[ADCON] = ADCON_GAIN_1_NO_CLOCK_OUT;
    state->expected[DRATE] = DRATE_100_SPS;
    memcpy(state->expected + OFC, state->calibration[buffered], CALIBRATION_SIZE);
    memcpy(settings + 2, state->expected, IO);
    memcpy(calibration + 2, state->expected + OFC, CALIBRATION_SIZE);
    return spi_transfer(adc->spi, pieces, COUNT_OF(pieces), error);
}

/* There is no CRC, and a result is garbled while the next replaces it, so it is read twice. */
static enum adc_result read_result(struct adc *adc, int32_t *code, struct error *error)
{
    static const uint8_t command = RDATA;
    uint8_t first[RESULT_SIZE] = {0}, second[RESULT_SIZE] = {0};
    const struct spi_piece pieces[] = {{&command, NULL, 1, READ_GAP_US},
                                       {NULL, first, RESULT_SIZE, COMMAND_GAP_US},
                                       {&command, NULL, 1, READ_GAP_US},
                                       {NULL, second, RESULT_SIZE, COMMAND_GAP_US}};

    for (int try = 0; try < ADC_READ_TRIES; try++) {
        if (spi_transfer(adc->spi, pieces, COUNT_OF(pieces), error) < 0)
            return ADC_READ_FAILED;
        if (!memcmp(first, second, RESULT_SIZE)) {
            *code = adc_int24(first);
            return ADC_READ_OK;
        }
        adc->corrupt_frames++;
    }
    return adc_corrupt(adc, error);
}

static double full_scale_uv(const struct adc *adc)
{
    return 2 * adc->config.vref_v * UV_PER_V;
}

/* A clipped code gives an infinite voltage, which no range holds. */
static enum adc_result convert(struct adc *adc, int plus, int minus, bool buffered, double *uv,
                               struct error *error)
{
    enum adc_result result;
    int32_t code = 0;

    if (begin_conversion(adc, plus, minus, buffered, error) < 0)
        return ADC_READ_FAILED;
    result = adc_await(adc, clock_now_ns() + SETTLING_NS, probe, error);
    if (result == ADC_READ_OK)
        result = read_result(adc, &code, error);
    /* The part must still be there, and still be set up, after the read as well. */
    if (result == ADC_READ_OK)
        result = probe(adc, error);
    *uv = abs(code) >= FULL_SCALE_CODE ? copysign(INFINITY, code)
                                       : code * full_scale_uv(adc) / FULL_SCALE_CODE;
    return result == ADC_READ_NOT_READY ? ADC_READ_OK : result;
}

/* Measures one pin against ground, and turns the buffer on or off to suit it. */
static enum adc_result measure_pin(struct adc *adc, int pin, bool *buffered, double *uv,
                                   struct error *error)
{
    enum adc_result result = convert(adc, pin, AINCOM, *buffered, uv, error);

    if (result == ADC_READ_OK && !*buffered && *uv > BUFFER_ON_ABOVE_UV) {
        *buffered = true;
        result = convert(adc, pin, AINCOM, *buffered, uv, error);
    }
    if (result == ADC_READ_OK && *buffered && *uv < BUFFER_OFF_BELOW_UV) {
        *buffered = false;
        result = convert(adc, pin, AINCOM, *buffered, uv, error);
    }
    return result;
}

static enum adc_result check_pin(const struct adc *adc, const char *input, bool buffered, double uv,
                                 struct error *error)
{
    const struct pin_range *range = &pin_ranges[buffered];

    if (uv > range->low_uv && uv < range->high_uv)
        return ADC_READ_OK;
    return adc_clipped(adc, input, range->low_uv, fmin(range->high_uv, full_scale_uv(adc)), error);
}

static enum adc_result measure(struct adc *adc, const char *input, struct adc_channel channel,
                               bool *buffered, double *uv, struct error *error)
{
    enum adc_result result;
    double minus_uv[2] = {0}; /* before and after the pair, since it may move meanwhile */

    if (channel.minus == ADC_NO_PIN) {
        result = measure_pin(adc, channel.plus, buffered, uv, error);
        return result == ADC_READ_OK ? check_pin(adc, input, *buffered, *uv, error) : result;
    }
    result = measure_pin(adc, channel.minus, buffered, &minus_uv[0], error);
    if (result == ADC_READ_OK)
        result = convert(adc, channel.plus, channel.minus, *buffered, uv, error);
    if (result == ADC_READ_OK)
        result = convert(adc, channel.minus, AINCOM, *buffered, &minus_uv[1], error);
    for (size_t i = 0; i < COUNT_OF(minus_uv) && result == ADC_READ_OK; i++) {
        result = check_pin(adc, input, *buffered, minus_uv[i], error);
        if (result == ADC_READ_OK)
            result = check_pin(adc, input, *buffered, minus_uv[i] + *uv, error);
    }
    return result;
}

/* A lone pin hangs on a divider and never goes below ground, so its buffer stays on even at 0 V. */
static enum adc_result measure_sb(struct adc *adc, double *uv, struct error *error)
{
    struct ads1256 *state = adc->state;
    enum adc_result result;

    if (adc->sb.minus != ADC_NO_PIN)
        return measure(adc, "SB", adc->sb, &state->sb_buffered, uv, error);
    result = convert(adc, adc->sb.plus, AINCOM, true, uv, error);
    if (result != ADC_READ_OK || (isfinite(*uv) && *uv < BUFFER_OFF_BELOW_UV))
        return result;
    return check_pin(adc, "SB", true, *uv, error);
}

static enum adc_result calibrate(struct adc *adc, bool buffered, struct error *error)
{
    struct ads1256 *state = adc->state;
    uint8_t registers[REGISTER_COUNT] = {0};

    if (begin_conversion(adc, AINCOM, AINCOM, buffered, error) < 0 ||
        send_command(adc, SELFCAL, error) < 0)
        return ADC_READ_FAILED;
    /* No command may be sent while it calibrates, so this cannot be polled. */
    clock_sleep_until(clock_now_ns() + SELFCAL_NS);
    if (read_registers(adc, registers, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    if (registers[STATUS] & STATUS_NOT_READY) {
        error_set(error, "the ads1256 did not finish calibrating; it needs a 7.68 MHz clock");
        return ADC_READ_FAILED;
    }
    memcpy(state->calibration[buffered], registers + OFC, CALIBRATION_SIZE);
    memcpy(state->expected + OFC, registers + OFC, CALIBRATION_SIZE);
    return probe(adc, error);
}

static enum adc_result start(struct adc *adc, struct error *error)
{
    struct ads1256 *state = adc->state;
    uint8_t registers[REGISTER_COUNT] = {0};
    enum adc_result result;

    /* Another program may have left it streaming. */
    if (send_command(adc, SDATAC, error) < 0 || send_command(adc, RESET, error) < 0)
        return ADC_READ_FAILED;
    clock_sleep_until(clock_now_ns() + RESET_NS);
    result = read_registers(adc, registers, error);
    if (result == ADC_READ_OK)
        result = calibrate(adc, false, error);
    if (result == ADC_READ_OK)
        result = calibrate(adc, true, error);
    state->sr_buffered = state->sb_buffered = true;
    adc->sr_step_uv = full_scale_uv(adc) / FULL_SCALE_CODE;
    return result;
}

static enum adc_result read_sample(struct adc *adc, struct adc_sample *sample, struct error *error)
{
    struct ads1256 *state = adc->state;
    const enum adc_result result = measure_sb(adc, &sample->sb_uv, error);

    if (result != ADC_READ_OK)
        return result;
    return measure(adc, "SR", adc->sr, &state->sr_buffered, &sample->sr_uv, error);
}

const struct adc_driver ads1256_driver = {sizeof(struct ads1256), start, read_sample};
