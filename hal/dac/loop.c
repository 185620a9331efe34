#include "hal/dac/loop.h"

#include <math.h>

#include "hal/clock.h"

/* A DAC is poor at both ends of its scale, and a buffered ADC pin at ground reads as clipped. */
#define LOWEST_DRIVE 0.0135
#define HIGHEST_DRIVE 0.991
#define SURE_SHARE 0.875 /* of the nominal range, whatever the supply and the resistors */

/* A supply that wanders by this much must not unsettle a large value. */
#define TOLERANCE_SHARE 0.001
#define SAMPLES_TO_SETTLE 2
#define SAMPLES_TO_UNSETTLE 3
#define SETTLED_TRIM 0.25 /* of the error, so that noise is not fed back whole */

/* No circuit that is built rightly needs more correction than this. */
#define MAX_GAIN_ERROR 0.15
#define MAX_ZERO_ERROR_UV 200000.0
#define LEARNING_MOVE_UV 60000.0

/* Time in which the pins follow takes doubt away, but more slowly than it grows. */
#define DOUBT_LIMIT_NS (2 * NS_PER_S)
#define DOUBT_FADES_SLOWER 4

static const struct {
    const char *name, *setting, *unit;
    double uv_per_unit, rest_uv, tolerance_uv;
    struct loop_range rated; /* what the chips' data sheets allow or need */
} facts[DAC_PIN_COUNT] = {
    [DAC_SR] = {"SR", "stimulus.sr_zero_v", "mV", 1e3, 0, 30, {-300000, 500000}},
    [DAC_SB] = {"SB", "stimulus.sb_scale", "V", 1e6, LOOP_REST_SB_UV, 1000, {0, 2400000}},
};

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static struct loop_range drive_range(const struct dac_config *config)
{
    return (struct loop_range){LOWEST_DRIVE * config->vref_v * 1e6,
                               HIGHEST_DRIVE * config->vref_v * 1e6};
}

/* In whole tens of millivolts. */
static double sure_pin_uv(const struct dac_path *path, double drive_uv)
{
    return 1e4 * trunc((drive_uv - path->zero_v * 1e6) * path->scale * SURE_SHARE / 1e4);
}

struct loop_range loop_range(const struct dac_config *config, enum dac_pin pin)
{
    const struct loop_range drive = drive_range(config);
    const double one_uv = sure_pin_uv(&config->paths[pin], drive.low_uv);
    const double other_uv = sure_pin_uv(&config->paths[pin], drive.high_uv);

    return (struct loop_range){fmax(fmin(one_uv, other_uv), facts[pin].rated.low_uv),
                               fmin(fmax(one_uv, other_uv), facts[pin].rated.high_uv)};
}

int loop_check_config(const struct dac_config *config, struct error *error)
{
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        const struct loop_range range = loop_range(config, pin);
        const double unit = facts[pin].uv_per_unit;

        if (facts[pin].rest_uv <= range.low_uv || facts[pin].rest_uv >= range.high_uv)
            return error_set_about(error, facts[pin].setting,
                                   "the stimulus could take %s only from %g to %g %s, and it rests "
                                   "at %g %s; check its zero, its scale and stimulus.vref_v",
                                   facts[pin].name, range.low_uv / unit, range.high_uv / unit,
                                   facts[pin].unit, facts[pin].rest_uv / unit, facts[pin].unit);
    }
    return 0;
}

static void go_to_rest(struct loop *loop)
{
    for (int i = 0; i < DAC_PIN_COUNT; i++) {
        struct loop_pin *pin = &loop->pins[i];

        pin->asked_uv = pin->target_uv = facts[i].rest_uv;
        pin->drive_uv = pin->rest_drive_uv;
        pin->seen_uv = NAN;
    }
    loop->streak = 0;
    loop->fresh_ask = loop->owed = false;
    loop->unsettled_ns = loop->doubt_ns = 0;
}

void loop_init(struct loop *loop, const struct dac_config *config, int lag_samples)
{
    /* The first sample is from before the first write. */
    *loop = (struct loop){
        .drive = drive_range(config), .lag_samples = lag_samples, .skip = lag_samples + 1};
    for (int i = 0; i < DAC_PIN_COUNT; i++) {
        struct loop_pin *pin = &loop->pins[i];

        pin->zero_drive_uv = config->paths[i].zero_v * 1e6;
        pin->gain = pin->nominal_gain = config->paths[i].scale;
        pin->rest_drive_uv = pin->zero_drive_uv + facts[i].rest_uv / pin->gain;
    }
    go_to_rest(loop);
}

void loop_set_step(struct loop *loop, enum dac_pin pin, double drive_step_uv)
{
    loop->pins[pin].step_uv = fabs(drive_step_uv * loop->pins[pin].nominal_gain);
}

double loop_tolerance_uv(const struct loop *loop, enum dac_pin pin)
{
    return fmax(facts[pin].tolerance_uv, 0.75 * loop->pins[pin].step_uv) +
           TOLERANCE_SHARE * fabs(loop->pins[pin].target_uv);
}

void loop_stop(struct loop *loop, const struct error *problem)
{
    go_to_rest(loop);
    loop->state = LOOP_STOPPED;
    loop->problem = *problem;
}

void loop_ask(struct loop *loop, const double pin_uv[DAC_PIN_COUNT])
{
    bool is_new = loop->state == LOOP_STOPPED;

    for (int i = 0; i < DAC_PIN_COUNT; i++) {
        is_new |= loop->pins[i].asked_uv != pin_uv[i];
        loop->pins[i].asked_uv = pin_uv[i];
    }
    if (is_new) {
        loop->fresh_ask = true;
        loop->state = LOOP_SETTLING;
        loop->unsettled_ns = 0;
    }
    loop->owed = loop->state == LOOP_SETTLING;
}

static void drive(const struct loop *loop, struct loop_pin *pin, double drive_uv)
{
    const double swing_uv = pin->target_uv / pin->nominal_gain;
    const double nominal_uv = pin->zero_drive_uv + swing_uv;
    const double leeway_uv = MAX_ZERO_ERROR_UV + MAX_GAIN_ERROR * fabs(swing_uv);

    pin->drive_uv = clamp(clamp(drive_uv, nominal_uv - leeway_uv, nominal_uv + leeway_uv),
                          loop->drive.low_uv, loop->drive.high_uv);
}

/* From the nearer of the last target and rest, so that a small SR is not missed by a dead band. */
static void aim(struct loop *loop)
{
    for (int i = 0; i < DAC_PIN_COUNT; i++) {
        struct loop_pin *pin = &loop->pins[i];
        const double from_last_uv = pin->asked_uv - pin->target_uv;
        const double from_rest_uv = pin->asked_uv - facts[i].rest_uv;

        pin->target_uv = pin->asked_uv;
        drive(loop, pin,
              fabs(from_last_uv) <= fabs(from_rest_uv)
                  ? pin->drive_uv + from_last_uv / pin->gain
                  : pin->rest_drive_uv + from_rest_uv / pin->gain);
    }
    loop->fresh_ask = false;
    loop->streak = 0;
}

/* Returns whether the pin did what its last move should have made it do. */
static bool correct(struct loop *loop, enum dac_pin index, double seen_uv)
{
    struct loop_pin *pin = &loop->pins[index];
    const double error_uv = pin->target_uv - seen_uv;
    const double move_uv = isnan(pin->seen_uv) ? 0 : pin->drive_uv - pin->seen_drive_uv;
    const bool settled = loop->state == LOOP_SETTLED;
    const double tolerance_uv = loop_tolerance_uv(loop, index);

    if (fabs(move_uv) >= LEARNING_MOVE_UV) {
        const double gain = (seen_uv - pin->seen_uv) / move_uv;

        if (fabs(gain / pin->nominal_gain - 1) <= MAX_GAIN_ERROR)
            pin->gain = gain;
    }
    pin->seen_uv = seen_uv;
    pin->seen_drive_uv = pin->drive_uv;
    if (fabs(error_uv) > 0.6 * pin->step_uv)
        drive(loop, pin, pin->drive_uv + (settled ? SETTLED_TRIM : 1) * error_uv / pin->gain);
    if (pin->target_uv == facts[index].rest_uv && fabs(error_uv) <= tolerance_uv)
        pin->rest_drive_uv = pin->drive_uv;
    return fabs(error_uv) <= tolerance_uv + MAX_GAIN_ERROR * fabs(move_uv * pin->gain);
}

static double miss(const struct loop *loop, enum dac_pin pin)
{
    return fabs(loop->pins[pin].target_uv - loop->pins[pin].seen_uv) / loop_tolerance_uv(loop, pin);
}

static enum dac_pin worst_pin(const struct loop *loop)
{
    return miss(loop, DAC_SB) > miss(loop, DAC_SR) ? DAC_SB : DAC_SR;
}

static bool judge(struct loop *loop, const struct adc_sample *sample)
{
    const bool sr_follows = correct(loop, DAC_SR, sample->sr_uv);
    const bool sb_follows = correct(loop, DAC_SB, sample->sb_uv);
    const bool within = miss(loop, worst_pin(loop)) <= 1, settled = loop->state == LOOP_SETTLED;

    loop->streak = within != settled ? loop->streak + 1 : 0;
    if (!loop->fresh_ask && loop->streak >= (settled ? SAMPLES_TO_UNSETTLE : SAMPLES_TO_SETTLE)) {
        loop->state = settled ? LOOP_SETTLING : LOOP_SETTLED;
        loop->streak = 0;
        loop->owed = false;
    }
    return sr_follows && sb_follows;
}

static void give_up(struct loop *loop, enum adc_state state)
{
    const enum dac_pin worst = worst_pin(loop);
    const struct loop_pin *pin = &loop->pins[worst];
    const double unit = facts[worst].uv_per_unit;
    struct error problem;

    if (state == ADC_LOST || isnan(pin->seen_uv) || state == ADC_CLIPPED)
        error_set_kind(&problem, ERROR_CONFLICT, "the inputs do not follow the stimulus: %s",
                       state == ADC_CLIPPED
                           ? "they are outside the ADC's range; check the DAC's supply, its select "
                             "line and the leads from its outputs"
                           : "the ADC does not measure them");
    else
        error_set_kind(
            &problem, ERROR_CONFLICT,
            "the inputs do not follow the stimulus: %s was asked for %.3f %s and reads %.3f %s; %s",
            facts[worst].name, pin->target_uv / unit, facts[worst].unit, pin->seen_uv / unit,
            facts[worst].unit,
            "check that no pack is connected, then the DAC's select line, jumpers and leads, and "
            "the circuit for noise");
    loop_stop(loop, &problem);
}

static bool is_idle(const struct loop *loop)
{
    return !loop->owed && loop->pins[DAC_SR].asked_uv == facts[DAC_SR].rest_uv &&
           loop->pins[DAC_SB].asked_uv == facts[DAC_SB].rest_uv;
}

void loop_take(struct loop *loop, const struct adc_sample *sample)
{
    int64_t passed_ns;
    bool follows = false;

    if (loop->skip > 0 && sample->state == ADC_OK) {
        loop->skip--;
        return;
    }
    /* A pause of the whole machine is not time that the pins had. */
    passed_ns = sample->time_ns - loop->sampled_ns;
    if (passed_ns > SAMPLER_MAX_GAP_MS * NS_PER_MS)
        passed_ns = SAMPLER_MAX_GAP_MS * NS_PER_MS;
    loop->sampled_ns = sample->time_ns;
    if (loop->state == LOOP_STOPPED)
        return;

    if (sample->state == ADC_OK) {
        follows = judge(loop, sample);
    } else {
        loop->state = LOOP_SETTLING;
        loop->streak = 0;
    }
    /* With nothing asked of it, it waits for an ADC as long as it takes. */
    if (sample->state == ADC_LOST && is_idle(loop))
        passed_ns = 0;
    loop->doubt_ns += follows ? -passed_ns / DOUBT_FADES_SLOWER : passed_ns;
    if (loop->doubt_ns < 0)
        loop->doubt_ns = 0;
    loop->unsettled_ns = loop->state == LOOP_SETTLED ? 0 : loop->unsettled_ns + passed_ns;
    if (loop->doubt_ns > DOUBT_LIMIT_NS || loop->unsettled_ns > LOOP_SETTLE_LIMIT_MS * NS_PER_MS) {
        give_up(loop, sample->state);
        return;
    }
    if (loop->fresh_ask)
        aim(loop);
    if (loop->state == LOOP_SETTLING)
        loop->skip = loop->lag_samples;
}
