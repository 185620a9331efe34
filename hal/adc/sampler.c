#include "hal/adc/sampler.h"

#include <stdlib.h>
#include <string.h>

#include "hal/adc/driver.h"
#include "hal/clock.h"
#include "hal/ring.h"
#include "hal/thread.h"
#include "lib/text/text.h"

#define QUEUE_LENGTH 1024
#define RETRY_NS (200 * NS_PER_MS)

struct sampler {
    struct thread thread;
    atomic_bool stopping;
    struct ring ring;
    struct adc_sample queue[QUEUE_LENGTH];

    pthread_mutex_t lock;
    struct sampler_status status;

    /* The rest is the thread's own. */
    struct adc adc;
    struct sampler_observer observer;
    struct error problem;
    int64_t queued_ns; /* the time of the last sample that found room in the queue */
    uint64_t samples, brownouts, losses;
};

/* The status goes first, so that whoever takes a bad sample finds its cause there. */
static void publish(struct sampler *sampler, struct adc_sample sample)
{
    struct sampler_status *status = &sampler->status;

    pthread_mutex_lock(&sampler->lock);
    if (sample.state != ADC_OK)
        text_copy(status->problem, sizeof(status->problem), sampler->problem.text);
    text_copy(status->warning, sizeof(status->warning), sampler->adc.warning.text);
    status->sr_step_uv = sampler->adc.sr_step_uv;
    status->corrupt_frames = sampler->adc.corrupt_frames;
    status->samples = sampler->samples;
    status->brownouts = sampler->brownouts;
    status->losses = sampler->losses;
    pthread_mutex_unlock(&sampler->lock);

    if (ring_push(&sampler->ring, &sample))
        sampler->queued_ns = sample.time_ns;
    if (sampler->observer.sampled)
        sampler->observer.sampled(sampler->observer.context, &sample);
}

static void publish_fault(struct sampler *sampler, enum adc_state state)
{
    publish(sampler, (struct adc_sample){.time_ns = clock_now_ns(), .state = state});
}

static void publish_good(struct sampler *sampler, struct adc_sample sample)
{
    sample.time_ns = clock_now_ns();
    if (sample.time_ns - sampler->queued_ns > SAMPLER_MAX_GAP_MS * NS_PER_MS) {
        error_set(&sampler->problem,
                  "more than %d ms passed between two samples; check the machine's load, and an "
                  "IIO ADC's sampling frequency",
                  SAMPLER_MAX_GAP_MS);
        publish_fault(sampler, ADC_LOST);
        return;
    }
    sampler->samples++;
    publish(sampler, sample);
}

static int open_adc(struct adc *adc, struct error *error)
{
    const struct adc_config *config = &adc->config;
    const struct spi_config bus = {config->device,    adc->part->spi_mode, adc->part->spi_hz,
                                   config->gpio_chip, config->cs,          "source"};

    if (adc->part->bus == ADC_ON_I2C) {
        adc->i2c = i2c_open(config->device, config->address, error);
        if (!adc->i2c)
            return -1;
    } else if (adc->part->bus == ADC_ON_SPI) {
        adc->spi = spi_open(&bus, error);
        if (!adc->spi)
            return -1;
    }
    memset(adc->state, 0, adc->part->driver->state_size);
    if (adc->part->driver->start(adc, error) != ADC_READ_OK)
        return -1;
    /* Not before now: a part fresh from reset would interrupt up to 30000 times a second. */
    if (config->drdy.used) {
        adc->drdy =
            gpio_line_open(config->gpio_chip, config->drdy, GPIO_INPUT_FALLING, true, error);
        if (!adc->drdy)
            return error_prefix(error, "source.drdy");
    }
    return 0;
}

static void close_adc(struct adc *adc)
{
    gpio_line_close(adc->drdy);
    spi_close(adc->spi);
    i2c_close(adc->i2c);
    adc->drdy = NULL;
    adc->i2c = NULL;
    adc->spi = NULL;
    adc->drdy_silences = 0;
    adc->warning.text[0] = '\0';
}

static void sample_until_lost(struct sampler *sampler)
{
    bool measured = false, was_clipped = false;

    /* Without this mark the first sample would stand for the time that setting up took. */
    publish_fault(sampler, ADC_LOST);
    while (!atomic_load(&sampler->stopping)) {
        struct adc_sample sample = {.state = ADC_OK};
        const enum adc_result result =
            sampler->adc.part->driver->read(&sampler->adc, &sample, &sampler->problem);

        if (result != ADC_READ_OK && result != ADC_READ_CLIPPED) {
            sampler->brownouts += result == ADC_READ_RESET;
            sampler->losses += measured && result != ADC_READ_RESET;
            return;
        }
        /* The conversion after a clipped one began while the input may still have been outside. */
        if (result == ADC_READ_CLIPPED || was_clipped)
            publish_fault(sampler, ADC_CLIPPED);
        else
            publish_good(sampler, sample);
        was_clipped = result == ADC_READ_CLIPPED;
        measured = true;
    }
}

static void *run(void *argument)
{
    struct sampler *sampler = argument;

    while (!atomic_load(&sampler->stopping)) {
        if (open_adc(&sampler->adc, &sampler->problem) == 0)
            sample_until_lost(sampler);
        close_adc(&sampler->adc);
        if (atomic_load(&sampler->stopping))
            break;
        publish_fault(sampler, ADC_LOST);
        clock_sleep_until(clock_now_ns() + RETRY_NS);
    }
    return NULL;
}

static void destroy(struct sampler *sampler)
{
    pthread_mutex_destroy(&sampler->lock);
    free(sampler->adc.state);
    free(sampler);
}

struct sampler *sampler_start(const struct adc_config *config, struct error *error)
{
    return sampler_start_observed(config, (struct sampler_observer){0}, error);
}

struct sampler *sampler_start_observed(const struct adc_config *config,
                                       struct sampler_observer observer, struct error *error)
{
    struct sampler *sampler;
    struct adc adc;

    if (adc_resolve(&adc, config, error) < 0)
        return NULL;
    sampler = calloc(1, sizeof(*sampler));
    adc.state = calloc(1, adc.part->driver->state_size);
    if (!sampler || !adc.state) {
        free(adc.state);
        free(sampler);
        error_no_memory(error);
        return NULL;
    }
    sampler->adc = adc;
    sampler->observer = observer;
    atomic_init(&sampler->stopping, false);
    pthread_mutex_init(&sampler->lock, NULL);
    ring_init(&sampler->ring, sampler->queue, sizeof(sampler->queue[0]), QUEUE_LENGTH);
    error_set(&sampler->problem, "the %s ADC is being set up", adc.part->name);
    text_copy(sampler->status.problem, sizeof(sampler->status.problem), sampler->problem.text);
    if (thread_start(&sampler->thread, "adc", THREAD_SAMPLER, run, sampler, error) < 0) {
        destroy(sampler);
        return NULL;
    }
    return sampler;
}

void sampler_stop(struct sampler *sampler)
{
    if (!sampler)
        return;
    atomic_store(&sampler->stopping, true);
    thread_join(&sampler->thread);
    destroy(sampler);
}

bool sampler_take(struct sampler *sampler, struct adc_sample *sample)
{
    return ring_pop(&sampler->ring, sample);
}

void sampler_get_status(struct sampler *sampler, struct sampler_status *status)
{
    pthread_mutex_lock(&sampler->lock);
    *status = sampler->status;
    pthread_mutex_unlock(&sampler->lock);
    status->realtime = sampler->thread.realtime;
}
