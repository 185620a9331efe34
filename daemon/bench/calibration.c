/* Corrects the front end's offset and scales from a zero and known values, and keeps the result. */
#include <math.h>

#include "daemon/bench/internal.h"

#define FORMAT_VERSION 1
#define AVERAGE_NS (2 * NS_PER_S)
#define KEY_SIZE 512

/* Past these, the cause is a wrong setting or a wrong reference, and not a tolerance. */
#define MAX_ZERO_SHIFT_UV 5000.0
#define MAX_SCALE_SHIFT 0.25
#define MIN_REFERENCE_UV 1000.0
/* The mean must be this sure, at the chip's pin, or to 0.1 % of a reference. */
#define STEADY_UV 50.0
#define STEADY_SHARE 0.001

/* A calibration belongs to one ADC behind one front end, so other settings do not find it. */
static void make_key(const struct settings *settings, char key[KEY_SIZE])
{
    const struct adc_config *adc = &settings->adc;
    const struct front_end *front_end = &settings->front_end;

    snprintf(key, KEY_SIZE, "calibration %s %s %s %s %.9g %.9g %.9g %.9g", adc->type, adc->device,
             adc->sr_channel, adc->sb_channel, adc->vref_v, front_end->sr_scale,
             front_end->sr_offset_uv, front_end->sb_scale);
}

void calibration_restore(struct bench *bench)
{
    struct inputs_state *inputs = &bench->now.inputs;
    struct front_end stored;
    char key[KEY_SIZE];
    json_t *value;
    int format;

    make_key(bench->settings, key);
    value = store_get_state(bench->store, key);
    inputs->calibrated =
        json_unpack(value, "{s:i, s:F, s:F, s:F}", "format", &format, "sr_scale", &stored.sr_scale,
                    "sr_offset_uv", &stored.sr_offset_uv, "sb_scale", &stored.sb_scale) == 0 &&
        format == FORMAT_VERSION;
    if (inputs->calibrated)
        inputs->front_end = stored;
    json_decref(value);
}

static void keep(struct bench *bench, struct command *command, const struct front_end *front_end)
{
    struct inputs_state *inputs = &bench->now.inputs;
    json_t *value = json_pack("{s:i}", "format", FORMAT_VERSION);
    char key[KEY_SIZE];

    inputs->front_end = *front_end;
    inputs->calibrated = command->calibration.kind != CALIBRATE_FORGET;
    if (inputs->calibrated)
        json_object_update_new(value, json_pack("{s:f, s:f, s:f}", "sr_scale", front_end->sr_scale,
                                                "sr_offset_uv", front_end->sr_offset_uv, "sb_scale",
                                                front_end->sb_scale));
    make_key(bench->settings, key);
    store_put_state(bench->store, key, value);
    command->needs_flush = true;
    bench_event(bench, "calibration",
                "The front end is now SR = (ADC - %.1f uV) x %.5f, SB = ADC x %.5f.",
                front_end->sr_offset_uv, front_end->sr_scale, front_end->sb_scale);
}

static int solve_zero(const struct front_end *set, double mean_uv, struct front_end *result,
                      struct error *error)
{
    const double shift_uv = (mean_uv - set->sr_offset_uv) * set->sr_scale;

    if (fabs(shift_uv) > MAX_ZERO_SHIFT_UV)
        return error_set_kind(error, ERROR_CONFLICT,
                              "SR reads %.2f mV, too much for a zero: stop all current first. If "
                              "the front end shifts SR on purpose, set source.sr_offset_uv = %.0f",
                              shift_uv / 1000, mean_uv);
    result->sr_offset_uv = mean_uv;
    return 0;
}

static int solve_scale(const char *setting, double set_scale, double signal_uv, double known_uv,
                       double *scale, struct error *error)
{
    if (fabs(signal_uv * set_scale / known_uv - 1) > MAX_SCALE_SHIFT)
        return error_set_kind(error, ERROR_CONFLICT,
                              "the pin reads %.3f mV where %.3f mV is expected, more than %.0f %% "
                              "apart; check the value, its sign (charge is positive), and %s",
                              signal_uv * set_scale / 1000, known_uv / 1000, MAX_SCALE_SHIFT * 100,
                              setting);
    *scale = known_uv / signal_uv;
    return 0;
}

static int conclude(struct bench *bench, struct command *command)
{
    const struct calibration_request *request = &command->calibration;
    const struct front_end *set = &bench->settings->front_end;
    const double count = (double)bench->adc.mean.count, mean_uv = bench->adc.mean.sum_uv / count;
    const double variance = fmax(bench->adc.mean.square_sum / count - mean_uv * mean_uv, 0);
    const double doubt_uv = sqrt(variance / count) *
                            fabs(request->kind == CALIBRATE_SB ? set->sb_scale : set->sr_scale);
    struct front_end result = bench->now.inputs.front_end;
    int solved;

    if (doubt_uv > fmax(STEADY_UV, STEADY_SHARE * fabs(request->known_uv)))
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the reading wandered by %.0f uV; let it settle, and try again",
                              doubt_uv * sqrt(count));
    if (request->kind == CALIBRATE_ZERO)
        solved = solve_zero(set, mean_uv, &result, command->error);
    else if (request->kind == CALIBRATE_SR)
        solved = solve_scale("source.sr_scale", set->sr_scale, mean_uv - result.sr_offset_uv,
                             request->known_uv, &result.sr_scale, command->error);
    else
        solved = solve_scale("source.sb_scale", set->sb_scale, mean_uv, request->known_uv,
                             &result.sb_scale, command->error);
    if (solved == 0)
        keep(bench, command, &result);
    return solved;
}

void calibration_take(struct bench *bench, const struct adc_sample *sample)
{
    struct adc_source *adc = &bench->adc;
    struct command *command = adc->calibrating;
    double uv;

    if (!command || sample->time_ns < adc->mean.first_ns)
        return;
    uv = command->calibration.kind == CALIBRATE_SB ? sample->sb_uv : sample->sr_uv;
    adc->mean.count++;
    adc->mean.sum_uv += uv;
    adc->mean.square_sum += uv * uv;
    if (sample->time_ns - adc->mean.first_ns < AVERAGE_NS)
        return;
    adc->calibrating = NULL;
    bench_finish(bench, command, conclude(bench, command));
}

void calibration_abort(struct bench *bench, const struct error *reason)
{
    struct command *command = bench->adc.calibrating;

    if (!command)
        return;
    bench->adc.calibrating = NULL;
    *command->error = *reason;
    bench_finish(bench, command, -1);
}

static const char *obstacle(const struct bench *bench, const struct calibration_request *request)
{
    if (bench->now.inputs.simulated)
        return "the simulated source is exact; only an ADC is calibrated";
    if (bench->adc.calibrating)
        return "another calibration is under way";
    if (request->kind == CALIBRATE_FORGET)
        return NULL;
    if (!bench->now.inputs.ok)
        return "the inputs are lost or clipped; the status says why";
    if (request->kind == CALIBRATE_ZERO &&
        (outputs_is_on(bench, OUTPUT_CHARGER) || outputs_is_on(bench, OUTPUT_LOAD)))
        return "a zero needs no current: switch the charger and the load off";
    if (request->kind != CALIBRATE_ZERO && fabs(request->known_uv) < MIN_REFERENCE_UV)
        return "the reference gives under 1 mV at the pin, too little to set a scale by";
    return NULL;
}

int calibration_start(struct bench *bench, struct command *command)
{
    const char *reason = obstacle(bench, &command->calibration);

    if (reason)
        return error_set_kind(command->error, ERROR_CONFLICT, "%s", reason);
    if (command->calibration.kind == CALIBRATE_FORGET) {
        keep(bench, command, &bench->settings->front_end);
        return 0;
    }
    bench->adc.calibrating = command;
    bench->adc.mean = (struct running_mean){.first_ns = clock_now_ns()};
    return COMMAND_PENDING;
}
