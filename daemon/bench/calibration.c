#include "daemon/bench/calibration.h"

#include <math.h>

#include "hal/clock.h"

#define FORMAT_VERSION 1
#define AVERAGE_NS (2 * NS_PER_S)

/* Past these, the cause is a wrong setting or a wrong reference, and not a tolerance. */
#define MAX_ZERO_SHIFT_UV 5000.0
#define MAX_SCALE_SHIFT 0.25
#define MIN_REFERENCE_UV 1000.0
/* The mean must be this sure, at the chip's pin, or to 0.1 % of a reference. */
#define STEADY_UV 50.0
#define STEADY_SHARE 0.001

void calibration_init(struct calibration *calibration, const struct settings *settings,
                      struct mailbox *mailbox, struct journal *journal)
{
    *calibration = (struct calibration){.settings = settings,
                                        .mailbox = mailbox,
                                        .journal = journal,
                                        .scales = settings->front_end,
                                        .sb_share = 1};
}

void calibration_set_pack(struct calibration *calibration, const struct pack *pack)
{
    if (calibration->settings->sb_tap == SB_TAP_PACK)
        calibration->sb_share = 1.0 / pack_sb_ratio(pack);
}

struct front_end calibration_front_end(const struct calibration *calibration)
{
    struct front_end front_end = calibration->scales;

    front_end.sb_scale *= calibration->sb_share;
    return front_end;
}

static int32_t whole_uv(double uv)
{
    return (int32_t)lround(fmax(fmin(uv, INT32_MAX), -INT32_MAX));
}

void calibration_apply(const struct calibration *calibration, const struct adc_sample *sample,
                       struct bq_inputs *pins)
{
    const struct front_end front_end = calibration_front_end(calibration);

    pins->sr_uv = whole_uv((sample->sr_uv - front_end.sr_offset_uv) * front_end.sr_scale);
    pins->sb_uv = whole_uv(sample->sb_uv * front_end.sb_scale);
}

struct bq_inputs calibration_undo(const struct calibration *calibration, struct bq_inputs pins)
{
    const struct front_end *set = &calibration->settings->front_end, *now = &calibration->scales;
    const double adc_uv = pins.sr_uv / now->sr_scale + now->sr_offset_uv;

    pins.sr_uv = whole_uv((adc_uv - set->sr_offset_uv) * set->sr_scale);
    pins.sb_uv = whole_uv(pins.sb_uv / now->sb_scale * set->sb_scale);
    return pins;
}

void calibration_key(const struct calibration *calibration, char key[CALIBRATION_KEY_SIZE])
{
    const struct settings *settings = calibration->settings;
    const struct adc_config *adc = &settings->adc;
    const struct front_end *set = &settings->front_end;

    snprintf(key, CALIBRATION_KEY_SIZE, "calibration %s %s %s %s %.9g %.9g %.9g %.9g%s", adc->type,
             adc->device, adc->sr_channel, adc->sb_channel, adc->vref_v, set->sr_scale,
             set->sr_offset_uv, set->sb_scale, settings->sb_tap == SB_TAP_PACK ? " pack" : "");
}

void calibration_load(struct calibration *calibration, json_t *saved)
{
    struct front_end stored;
    int format;

    calibration->calibrated =
        json_unpack(saved, "{s:i, s:F, s:F, s:F}", "format", &format, "sr_scale", &stored.sr_scale,
                    "sr_offset_uv", &stored.sr_offset_uv, "sb_scale", &stored.sb_scale) == 0 &&
        format == FORMAT_VERSION;
    if (calibration->calibrated)
        calibration->scales = stored;
}

json_t *calibration_save(const struct calibration *calibration)
{
    const struct front_end *scales = &calibration->scales;

    if (!calibration->calibrated)
        return json_pack("{s:i}", "format", FORMAT_VERSION);
    return json_pack("{s:i, s:f, s:f, s:f}", "format", FORMAT_VERSION, "sr_scale", scales->sr_scale,
                     "sr_offset_uv", scales->sr_offset_uv, "sb_scale", scales->sb_scale);
}

static void keep(struct calibration *calibration, const struct front_end *scales, bool calibrated)
{
    calibration->scales = *scales;
    calibration->calibrated = calibrated;
    calibration->changed = true;
    journal_event(calibration->journal, "calibration",
                  "The front end is now SR = (ADC - %.1f uV) x %.5f, SB = ADC x %.5f.",
                  scales->sr_offset_uv, scales->sr_scale, scales->sb_scale * calibration->sb_share);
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

static int conclude(struct calibration *calibration, struct command *command)
{
    const struct calibration_request *request = &command->calibration;
    const struct settings *settings = calibration->settings;
    const struct front_end *set = &settings->front_end;
    const struct running_mean *mean = &calibration->mean;
    const double count = (double)mean->count, mean_uv = mean->sum_uv / count;
    const double variance = fmax(mean->square_sum / count - mean_uv * mean_uv, 0);
    const double scale =
        request->kind == CALIBRATE_SB ? set->sb_scale * calibration->sb_share : set->sr_scale;
    const double doubt_uv = sqrt(variance / count) * fabs(scale);
    struct front_end result = calibration->scales;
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
        solved =
            solve_scale(settings->sb_tap == SB_TAP_PACK ? "source.pack_scale" : "source.sb_scale",
                        set->sb_scale, mean_uv * calibration->sb_share, request->known_uv,
                        &result.sb_scale, command->error);
    if (solved == 0)
        keep(calibration, &result, true);
    return solved;
}

void calibration_take(struct calibration *calibration, const struct adc_sample *sample)
{
    struct running_mean *mean = &calibration->mean;
    struct command *command = calibration->command;
    double uv;

    if (!command || sample->time_ns < mean->first_ns)
        return;
    uv = command->calibration.kind == CALIBRATE_SB ? sample->sb_uv : sample->sr_uv;
    mean->count++;
    mean->sum_uv += uv;
    mean->square_sum += uv * uv;
    if (sample->time_ns - mean->first_ns < AVERAGE_NS)
        return;
    calibration->command = NULL;
    mailbox_finish(calibration->mailbox, command, conclude(calibration, command));
}

void calibration_abort(struct calibration *calibration, const struct error *reason)
{
    if (calibration->command)
        mailbox_fail(calibration->mailbox, calibration->command, reason);
    calibration->command = NULL;
}

static const char *obstacle(const struct calibration_request *request, bool inputs_ok, bool idle)
{
    if (request->kind == CALIBRATE_FORGET)
        return NULL;
    if (!inputs_ok)
        return "the inputs are lost or clipped; the status says why";
    if (request->kind == CALIBRATE_ZERO && !idle)
        return "a zero needs no current: switch the charger and the load off";
    if (request->kind != CALIBRATE_ZERO && fabs(request->known_uv) < MIN_REFERENCE_UV)
        return "the reference gives under 1 mV at the pin, too little to set a scale by";
    return NULL;
}

int calibration_start(struct calibration *calibration, struct command *command, bool inputs_ok,
                      bool idle, int64_t now_ns)
{
    const char *reason = calibration->command ? "another calibration is under way"
                                              : obstacle(&command->calibration, inputs_ok, idle);

    if (reason)
        return error_set_kind(command->error, ERROR_CONFLICT, "%s", reason);
    if (command->calibration.kind == CALIBRATE_FORGET) {
        keep(calibration, &calibration->settings->front_end, false);
        return 0;
    }
    calibration->command = command;
    calibration->mean = (struct running_mean){.first_ns = now_ns};
    return COMMAND_PENDING;
}
