/* Microchip MCP3208 and MCP3008: no registers, ID or CRC, and nothing to set up. */
#include "hal/adc/driver.h"
#include "hal/clock.h"

#define CONVERSIONS_AVERAGED 4
#define TRANSFER_SIZE 3
#define START_SINGLE_ENDED 0x18 /* the command's five bits, less the channel */
#define CLOCKS_BEFORE_RESULT 2  /* one to sample, and the null bit */

struct mcp3x08 {
    int64_t due_ns;
};

static double step_uv(const struct adc *adc)
{
    return adc->config.vref_v * UV_PER_V / (1 << adc->part->bits);
}

static enum adc_result convert(struct adc *adc, const char *input, int channel, unsigned *code,
                               struct error *error)
{
    const int bits = adc->part->bits;
    const unsigned last_code = (1U << bits) - 1;
    /* The command is placed so that the result ends with the transfer. */
    const uint32_t command = (uint32_t)(START_SINGLE_ENDED | channel)
                             << (CLOCKS_BEFORE_RESULT + bits);
    const uint8_t send[TRANSFER_SIZE] = {(uint8_t)(command >> 16), (uint8_t)(command >> 8)};
    uint8_t receive[TRANSFER_SIZE] = {0};
    const struct spi_piece piece = {send, receive, TRANSFER_SIZE, 0};
    unsigned reply;

    if (spi_transfer(adc->spi, &piece, 1, error) < 0)
        return ADC_READ_FAILED;
    reply = (unsigned)(receive[1] << 8 | receive[2]);
    /* The null bit is the only sign of the part, and only where MISO is pulled up. */
    if (reply >> bits & 1)
        return adc_no_answer(adc, error);
    *code = reply & last_code;
    if (*code == 0) {
        error_set(error,
                  "%s is clipped at 0 V, or the %s is unplugged; it cannot measure at or below "
                  "ground, so check the front end and the SPI wires",
                  input, adc->part->name);
        return ADC_READ_CLIPPED;
    }
    if (*code == last_code)
        return adc_clipped(adc, input, 0, adc->config.vref_v * UV_PER_V, error);
    return ADC_READ_OK;
}

/*
 * Contact made or lost within a conversion leaves a code that looks good. So the first and the
 * last conversions only show that the part was there throughout, and stay out of the mean.
 */
static enum adc_result measure(struct adc *adc, const char *input, int channel, double *uv,
                               struct error *error)
{
    unsigned sum = 0;

    for (int i = -1; i <= CONVERSIONS_AVERAGED; i++) {
        unsigned code = 0;
        const enum adc_result result = convert(adc, input, channel, &code, error);

        if (result != ADC_READ_OK)
            return result;
        if (i >= 0 && i < CONVERSIONS_AVERAGED)
            sum += code;
    }
    *uv = sum * step_uv(adc) / CONVERSIONS_AVERAGED;
    return ADC_READ_OK;
}

static enum adc_result start(struct adc *adc, struct error *error)
{
    (void)error;
    adc->sr_step_uv = step_uv(adc);
    return ADC_READ_OK;
}

static enum adc_result read_sample(struct adc *adc, struct adc_sample *sample, struct error *error)
{
    struct mcp3x08 *state = adc->state;
    enum adc_result result;

    clock_sleep_until(state->due_ns);
    state->due_ns = clock_now_ns() + adc_dithered_period_ns(adc);
    result = measure(adc, "SR", adc->sr.plus, &sample->sr_uv, error);
    if (result != ADC_READ_OK)
        return result;
    return measure(adc, "SB", adc->sb.plus, &sample->sb_uv, error);
}

const struct adc_driver mcp3x08_driver = {sizeof(struct mcp3x08), start, read_sample};
