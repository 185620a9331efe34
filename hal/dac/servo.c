#include "hal/dac/servo.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "hal/clock.h"
#include "lib/text/text.h"

#define RETRY_NS (200 * NS_PER_MS)
#define WRITE_PATIENCE_MS 100
#define SAFE_POLL_NS (10 * NS_PER_MS)

struct servo {
    struct dac_config config;

    pthread_mutex_t lock;
    struct loop loop;
    struct servo_front_end front_end;
    struct error absence; /* why the DAC is not open; its text is "" while it is */

    /* Only the sampler's thread changes these, and a signal handler may read them. */
    struct dac *_Atomic dac;
    atomic_int rest_uv[DAC_PIN_COUNT];
    atomic_bool frozen, writing;
    int64_t retry_ns;
};

static void open_dac(struct servo *servo)
{
    struct error error = {0};
    struct dac *dac = dac_open(&servo->config, &error);

    pthread_mutex_lock(&servo->lock);
    servo->absence = error;
    for (int pin = 0; dac && pin < DAC_PIN_COUNT; pin++)
        loop_set_step(&servo->loop, pin, dac_step_uv(dac, pin));
    /* Whatever is being measured now is not this DAC's doing. */
    servo->loop.skip = servo->loop.lag_samples + 1;
    pthread_mutex_unlock(&servo->lock);
    atomic_store(&servo->dac, dac);
    servo->retry_ns = clock_now_ns() + RETRY_NS;
}

static void lose_dac(struct servo *servo, const struct error *error)
{
    dac_close(atomic_exchange(&servo->dac, NULL));
    servo->retry_ns = clock_now_ns() + RETRY_NS;
    pthread_mutex_lock(&servo->lock);
    servo->absence = *error;
    loop_stop(&servo->loop, error);
    pthread_mutex_unlock(&servo->lock);
}

static void note_rest(struct servo *servo)
{
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++)
        atomic_store(&servo->rest_uv[pin], (int)lround(servo->loop.pins[pin].rest_drive_uv));
}

static void steer(struct servo *servo, struct adc_sample sample, double drive_uv[DAC_PIN_COUNT])
{
    pthread_mutex_lock(&servo->lock);
    sample.sr_uv = (sample.sr_uv - servo->front_end.sr_offset_uv) * servo->front_end.sr_scale;
    sample.sb_uv *= servo->front_end.sb_scale;
    loop_take(&servo->loop, &sample);
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++)
        drive_uv[pin] = servo->loop.pins[pin].drive_uv;
    note_rest(servo);
    pthread_mutex_unlock(&servo->lock);
}

/* It writes after every sample, changed or not, which mends a brown-out or a damaged frame. */
static void sampled(void *context, const struct adc_sample *sample)
{
    struct servo *servo = context;
    double drive_uv[DAC_PIN_COUNT];
    struct error error;

    if (!servo->dac && sample->time_ns >= servo->retry_ns)
        open_dac(servo);
    if (!servo->dac)
        return;
    steer(servo, *sample, drive_uv);
    atomic_store(&servo->writing, true);
    if (!atomic_load(&servo->frozen) && dac_write(servo->dac, drive_uv, &error) < 0)
        lose_dac(servo, &error);
    atomic_store(&servo->writing, false);
}

struct servo *servo_start(const struct dac_config *dac, const struct adc_config *adc,
                          struct servo_front_end front_end, struct error *error)
{
    struct adc_traits traits;
    struct servo *servo;

    if (dac_check_config(dac, adc, error) < 0 || loop_check_config(dac, error) < 0)
        return NULL;
    servo = calloc(1, sizeof(*servo));
    if (!servo) {
        error_no_memory(error);
        return NULL;
    }
    servo->config = *dac;
    servo->front_end = front_end;
    pthread_mutex_init(&servo->lock, NULL);
    adc_describe(adc, &traits);
    loop_init(&servo->loop, dac, traits.lag_samples);
    note_rest(servo);
    /* Now, so that its select line is high before the ADC's first frame. */
    open_dac(servo);
    return servo;
}

struct sampler_observer servo_observer(struct servo *servo)
{
    return (struct sampler_observer){sampled, servo};
}

void servo_rest_now(struct servo *servo)
{
    const double rest_uv[DAC_PIN_COUNT] = {atomic_load(&servo->rest_uv[DAC_SR]),
                                           atomic_load(&servo->rest_uv[DAC_SB])};
    struct dac *dac;
    struct error ignored;

    atomic_store(&servo->frozen, true);
    /* A write that is under way would land after this one, unless its thread has crashed. */
    for (int ms = 0; ms < WRITE_PATIENCE_MS && atomic_load(&servo->writing); ms++)
        clock_sleep_until(clock_now_ns() + NS_PER_MS);
    dac = atomic_load(&servo->dac);
    if (dac)
        dac_write(dac, rest_uv, &ignored);
}

void servo_stop(struct servo *servo)
{
    if (!servo)
        return;
    if (!servo->dac)
        open_dac(servo);
    servo_rest_now(servo);
    dac_close(servo->dac);
    pthread_mutex_destroy(&servo->lock);
    free(servo);
}

void servo_set_front_end(struct servo *servo, struct servo_front_end front_end)
{
    pthread_mutex_lock(&servo->lock);
    servo->front_end = front_end;
    pthread_mutex_unlock(&servo->lock);
}

/* What is asked of an absent DAC is dropped, lest it be applied whenever the DAC turns up. */
void servo_ask(struct servo *servo, const double pin_uv[DAC_PIN_COUNT],
               enum servo_stopped if_stopped)
{
    pthread_mutex_lock(&servo->lock);
    if (!servo->absence.text[0] &&
        (servo->loop.state != LOOP_STOPPED || if_stopped == SERVO_TRY_AGAIN))
        loop_ask(&servo->loop, pin_uv);
    pthread_mutex_unlock(&servo->lock);
}

void servo_get_status(struct servo *servo, struct servo_status *status)
{
    const struct loop *loop = &servo->loop;

    pthread_mutex_lock(&servo->lock);
    *status = (struct servo_status){.state = servo->absence.text[0] ? LOOP_STOPPED : loop->state};
    if (status->state == LOOP_STOPPED)
        text_copy(status->problem, sizeof(status->problem),
                  servo->absence.text[0] ? servo->absence.text : loop->problem.text);
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        status->asked_uv[pin] = loop->pins[pin].asked_uv;
        status->tolerance_uv[pin] = loop_tolerance_uv(loop, pin);
    }
    pthread_mutex_unlock(&servo->lock);
}

int servo_make_safe(const struct dac_config *dac, const struct adc_config *adc,
                    struct servo_front_end front_end, struct error *error)
{
    struct servo *servo = servo_start(dac, adc, front_end, error);
    struct sampler *sampler =
        servo ? sampler_start_observed(adc, servo_observer(servo), error) : NULL;
    struct servo_status status = {.state = LOOP_SETTLING};
    struct adc_sample unused;

    if (!sampler) {
        servo_stop(servo);
        return -1;
    }
    /* As an ask, it ends in time even with no ADC. */
    servo_ask(servo, (double[]){0, LOOP_REST_SB_UV}, SERVO_TRY_AGAIN);
    while (status.state == LOOP_SETTLING) {
        clock_sleep_until(clock_now_ns() + SAFE_POLL_NS);
        while (sampler_take(sampler, &unused))
            continue;
        servo_get_status(servo, &status);
    }
    sampler_stop(sampler);
    servo_stop(servo);
    return status.state == LOOP_SETTLED ? 0 : error_set(error, "%s", status.problem);
}
