/* TI ADS131M02: both channels at once, chopped, 83.3 times a second on an 8.192 MHz clock. */
#include <stdlib.h>
#include <string.h>

#include "hal/adc/driver.h"
#include "hal/clock.h"
#include "lib/text/text.h"

/* A frame is four 3-byte words: the reply to the frame before, channel 0, channel 1, a CRC. */
enum { WORD_SIZE = 3, CRC_AT = 9, FRAME_SIZE = 12 };
enum {
    COMMAND_NULL = 0x0000,
    COMMAND_RESET = 0x0011,
    COMMAND_READ = 0xa000,
    COMMAND_WRITE = 0x6000
};
enum { ADDRESS_SHIFT = 7, REG_ID = 0x00, REG_GAIN = 0x04 };
enum { ID_HIGH_BYTE = 0x22 };
/* Of STATUS: not locked, CCITT CRC, no reset since set-up, 24-bit words; new data on both. */
enum { STATUS_SETTINGS = 0x8f00, STATUS_AS_SET = 0x0100, STATUS_NEW_DATA = 0x0003 };

#define SR_GAIN 2
#define SB_GAIN 1
/* Chopping averages two conversions, so a clipped result can fall just short of the last code. */
#define CLIPPED_CODE 0x7fff00
#define RESET_NS NS_PER_MS
#define SHORTEST_PERIOD_NS (11 * NS_PER_MS)
#define MISSED_ONE_NS (18 * NS_PER_MS)
#define UNSETTLED_SAMPLES 3
#define SAMPLES_PER_READ_BACK 4

/* Every register that bears on a result. Those not written must hold their values from reset. */
static const struct setting {
    uint8_t address;
    uint16_t value;
    bool written;
} settings[] = {
    {0x02, 0x0110, true},  /* MODE: clears the reset flag */
    {0x03, 0x031e, true},  /* CLOCK: both channels, OSR 16384, high resolution */
    {REG_GAIN, 0, true},   /* see value_of() */
    {0x06, 0x0700, true},  /* CFG: global chop */
    {0x08, 0x0000, false}, /* no high-pass filter */
    /* For each channel: input from the pins, no offset correction, gain correction 1. */
    {0x09, 0x0000, false},
    {0x0a, 0x0000, false},
    {0x0b, 0x0000, false},
    {0x0c, 0x8000, false},
    {0x0d, 0x0000, false},
    {0x0e, 0x0000, false},
    {0x0f, 0x0000, false},
    {0x10, 0x0000, false},
    {0x11, 0x8000, false},
    {0x12, 0x0000, false},
};

struct ads131m02 {
    uint8_t frame[FRAME_SIZE]; /* the last one received */
    bool intact;               /* its CRC is right */
    bool announced;            /* a frame since the last sample has flagged new data */
    int64_t sampled_ns;
    unsigned samples;
};

uint16_t ads131m02_crc(const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0xffff;

    for (size_t i = 0; i < size; i++) {
        crc ^= (uint16_t)(bytes[i] << 8);
        for (int bit = 0; bit < 8; bit++)
            crc = (uint16_t)(crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1);
    }
    return crc;
}

static uint16_t word_at(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static uint16_t value_of(const struct adc *adc, const struct setting *setting)
{
    /* Each channel has four bits of GAIN, which hold the gain's power of two. */
    return setting->address == REG_GAIN ? (uint16_t)(1 << 4 * adc->sr.plus) : setting->value;
}

static int exchange(struct adc *adc, unsigned command, unsigned value, struct error *error)
{
    struct ads131m02 *state = adc->state;
    const uint8_t send[FRAME_SIZE] = {(uint8_t)(command >> 8), (uint8_t)command, 0,
                                      (uint8_t)(value >> 8), (uint8_t)value};
    const struct spi_piece piece = {send, state->frame, FRAME_SIZE, 0};
    const uint8_t *frame = state->frame;

    if (spi_transfer(adc->spi, &piece, 1, error) < 0)
        return -1;
    if ((frame[0] == 0x00 || frame[0] == 0xff) && !memcmp(frame, frame + 1, FRAME_SIZE - 1)) {
        adc_no_answer(adc, error);
        return -1;
    }
    state->intact = ads131m02_crc(frame, CRC_AT) == word_at(frame + CRC_AT);
    adc->corrupt_frames += !state->intact;
    return 0;
}

/* Repeats a command until a frame comes back whole. */
static enum adc_result exchange_checked(struct adc *adc, unsigned command, struct error *error)
{
    struct ads131m02 *state = adc->state;

    for (int try = 0; try < ADC_READ_TRIES; try++) {
        if (exchange(adc, command, 0, error) < 0)
            return ADC_READ_FAILED;
        /* Even a damaged frame takes the flag down, so it is noted; the data is read again. */
        if (command == COMMAND_NULL && word_at(state->frame) & STATUS_NEW_DATA)
            state->announced = true;
        if (state->intact)
            return ADC_READ_OK;
    }
    return adc_corrupt(adc, error);
}

/* Ends with a null command, so that the next frame starts with STATUS. */
static enum adc_result read_register(struct adc *adc, unsigned address, uint16_t *value,
                                     struct error *error)
{
    const struct ads131m02 *state = adc->state;
    const unsigned command = COMMAND_READ | address << ADDRESS_SHIFT;

    if (exchange(adc, command, 0, error) < 0 ||
        exchange_checked(adc, command, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    *value = word_at(state->frame);
    return exchange(adc, COMMAND_NULL, 0, error) < 0 ? ADC_READ_FAILED : ADC_READ_OK;
}

static enum adc_result read_back(struct adc *adc, const struct setting *setting,
                                 struct error *error)
{
    uint16_t value;

    if (read_register(adc, setting->address, &value, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    return value == value_of(adc, setting) ? ADC_READ_OK : adc_was_reset(adc, error);
}

static enum adc_result probe(struct adc *adc, struct error *error)
{
    const struct ads131m02 *state = adc->state;

    if (exchange_checked(adc, COMMAND_NULL, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    if ((word_at(state->frame) & STATUS_SETTINGS) != STATUS_AS_SET)
        return adc_was_reset(adc, error);
    return state->announced ? ADC_READ_OK : ADC_READ_NOT_READY;
}

static enum adc_result next_frame(struct adc *adc, struct error *error)
{
    struct ads131m02 *state = adc->state;
    enum adc_result result;

    state->announced = false;
    result = adc_await(adc, state->sampled_ns + SHORTEST_PERIOD_NS, probe, error);
    /* The part queues two results: after a missed one, the newer is in the second frame. */
    if (result == ADC_READ_OK && clock_now_ns() - state->sampled_ns > MISSED_ONE_NS)
        result = probe(adc, error);
    state->sampled_ns = clock_now_ns();
    return result;
}

static double full_scale_uv(const struct adc *adc, int gain)
{
    return adc->config.vref_v * UV_PER_V / gain;
}

static double step_uv(const struct adc *adc, int gain)
{
    return full_scale_uv(adc, gain) / (1 << (adc->part->bits - 1));
}

static enum adc_result start(struct adc *adc, struct error *error)
{
    enum adc_result result = ADC_READ_OK;
    uint16_t id;

    if (exchange(adc, COMMAND_RESET, 0, error) < 0)
        return ADC_READ_FAILED;
    clock_sleep_until(clock_now_ns() + RESET_NS);
    if (read_register(adc, REG_ID, &id, error) != ADC_READ_OK)
        return ADC_READ_FAILED;
    if (id >> 8 != ID_HIGH_BYTE) {
        error_set(error, "the part on %s has ID %04Xh, not an ads131m02's 22xxh; check source.type",
                  adc->config.device, id);
        return ADC_READ_FAILED;
    }
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (settings[i].written &&
            exchange(adc, COMMAND_WRITE | (unsigned)settings[i].address << ADDRESS_SHIFT,
                     value_of(adc, &settings[i]), error) < 0)
            return ADC_READ_FAILED;
    for (size_t i = 0; i < COUNT_OF(settings) && result == ADC_READ_OK; i++)
        result = read_back(adc, &settings[i], error);
    /* One more, because the first flag may be for a result from before the settings. */
    for (int i = 0; i <= UNSETTLED_SAMPLES && result == ADC_READ_OK; i++)
        result = next_frame(adc, error);
    adc->sr_step_uv = step_uv(adc, SR_GAIN);
    return result;
}

static enum adc_result decode(const struct adc *adc, const char *input, int channel, int gain,
                              double *uv, struct error *error)
{
    const struct ads131m02 *state = adc->state;
    const int32_t code = adc_int24(state->frame + (size_t)(1 + channel) * WORD_SIZE);

    if (abs(code) >= CLIPPED_CODE)
        return adc_clipped(adc, input, -full_scale_uv(adc, gain), full_scale_uv(adc, gain), error);
    *uv = code * step_uv(adc, gain);
    return ADC_READ_OK;
}

static enum adc_result read_sample(struct adc *adc, struct adc_sample *sample, struct error *error)
{
    struct ads131m02 *state = adc->state;
    const unsigned turn = state->samples++;
    enum adc_result result = ADC_READ_OK;

    /* STATUS shows a reset at once. Reading registers in turn finds one that noise has changed. */
    if (turn % SAMPLES_PER_READ_BACK == 0)
        result =
            read_back(adc, &settings[turn / SAMPLES_PER_READ_BACK % COUNT_OF(settings)], error);
    if (result == ADC_READ_OK)
        result = next_frame(adc, error);
    if (result == ADC_READ_OK)
        result = decode(adc, "SR", adc->sr.plus, SR_GAIN, &sample->sr_uv, error);
    if (result == ADC_READ_OK)
        result = decode(adc, "SB", adc->sb.plus, SB_GAIN, &sample->sb_uv, error);
    return result;
}

const struct adc_driver ads131m02_driver = {sizeof(struct ads131m02), start, read_sample};
