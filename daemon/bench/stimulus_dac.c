/*
 * A DAC as the stimulus: it puts the model's SR and SB on a real chip's pins. What the gauges count
 * is still what the source measures there.
 */
#include <math.h>
#include <stdatomic.h>

#include "daemon/bench/stimulus.h"

static const enum input inputs_of[DAC_PIN_COUNT] = {[DAC_SR] = INPUT_SR, [DAC_SB] = INPUT_SB};
static struct servo *_Atomic servo_for_signals;

void stimulus_rest_now(void)
{
    struct servo *servo = atomic_load(&servo_for_signals);

    if (servo)
        servo_rest_now(servo);
}

int stimulus_admit(const struct stimulus_state *state, const struct inputs_request *request,
                   struct error *error)
{
    if (!state->present)
        return 0;
    if (request->lost == 1)
        return error_set_kind(error, ERROR_CONFLICT,
                              "only a simulated ADC can be \"lost\", and this bench's is real");
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        const struct loop_range *range = &state->ranges[pin];
        const int32_t uv = request->value[inputs_of[pin]];

        if (request->action[inputs_of[pin]] == INPUT_HOLD &&
            (uv < range->low_uv || uv > range->high_uv))
            return error_set_kind(error, ERROR_CONFLICT,
                                  "the stimulus takes %s only from %g to %g mV, and that is %g mV",
                                  pin == DAC_SR ? "SR" : "SB", range->low_uv / 1e3,
                                  range->high_uv / 1e3, uv / 1e3);
    }
    return 0;
}

static void hold_at_rest(struct model *model)
{
    model_set(
        model,
        &(struct inputs_request){
            .action = {[INPUT_SR] = INPUT_HOLD,
                       [INPUT_SB] = INPUT_HOLD,
                       [INPUT_TEMP] = model->held[INPUT_TEMP] ? INPUT_HOLD : INPUT_KEEP},
            .value = {[INPUT_SB] = LOOP_REST_SB_UV, [INPUT_TEMP] = model->held_values[INPUT_TEMP]},
            .mode = PACK_OUTPUTS,
            .lost = NOT_CHOSEN});
}

static void ask(struct stimulus *stimulus, double sr_uv, double sb_uv,
                enum servo_stopped if_stopped)
{
    double pin_uv[DAC_PIN_COUNT] = {[DAC_SR] = sr_uv, [DAC_SB] = sb_uv};

    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        const struct loop_range *range = &stimulus->state.ranges[pin];
        const double wanted_uv = pin_uv[pin];

        pin_uv[pin] = fmin(fmax(wanted_uv, range->low_uv), range->high_uv);
        if (pin_uv[pin] == wanted_uv || stimulus->dac.has_limited)
            continue;
        stimulus->dac.has_limited = true;
        journal_event(stimulus->journal, "stimulus",
                      "What is being played takes %s to %.0f mV, but the stimulus goes no further "
                      "than %.0f mV.",
                      pin == DAC_SR ? "SR" : "SB", wanted_uv / 1e3, pin_uv[pin] / 1e3);
    }
    servo_ask(stimulus->dac.servo, pin_uv, if_stopped);
}

static void ask_anew(struct stimulus *stimulus, enum servo_stopped if_stopped)
{
    const struct bq_inputs pins = model_sample(stimulus->model).at_chip;

    stimulus->dac.has_limited = false;
    ask(stimulus, pins.sr_uv, pins.sb_uv, if_stopped);
}

static void fail_waiting(struct stimulus *stimulus, const char *reason)
{
    struct error error;

    if (!stimulus->dac.waiting)
        return;
    error_set_kind(&error, ERROR_CONFLICT, "%s", reason);
    mailbox_fail(stimulus->mailbox, stimulus->dac.waiting, &error);
    stimulus->dac.waiting = NULL;
}

static int set_pins(struct stimulus *stimulus, struct command *command)
{
    const struct inputs_request *request = &command->inputs;

    if (stimulus_admit(&stimulus->state, request, command->error) < 0)
        return -1;
    model_set(stimulus->model, request);
    if (request->action[INPUT_SR] == INPUT_KEEP && request->action[INPUT_SB] == INPUT_KEEP &&
        request->mode == NOT_CHOSEN)
        return 0;
    fail_waiting(stimulus, "the inputs were set again before they had settled");
    ask_anew(stimulus, SERVO_TRY_AGAIN);
    stimulus->dac.waiting = command;
    return COMMAND_PENDING;
}

static void play_log(struct stimulus *stimulus, const struct replay_request *request)
{
    fail_waiting(stimulus, "a log was played before the inputs had settled");
    model_play(stimulus->model, request);
    ask_anew(stimulus, SERVO_TRY_AGAIN);
}

static void rest(struct stimulus *stimulus)
{
    fail_waiting(stimulus, "the stimulus was put to rest before the inputs had settled");
    hold_at_rest(stimulus->model);
    ask_anew(stimulus, SERVO_STAY_STOPPED);
}

/* The DAC moves once a sample. Its mean over that time keeps a short pulse's charge. */
static void follow_model(struct stimulus *stimulus, int64_t duration_us)
{
    struct model_sample sample = {0};
    double sr_sum = 0;

    for (int64_t left_us = duration_us, piece_us; left_us > 0; left_us -= piece_us) {
        sample = model_sample(stimulus->model);
        piece_us = time_earlier(left_us, sample.hold_us > 0 ? sample.hold_us : 1);
        sr_sum += (double)sample.at_chip.sr_uv * (double)piece_us;
        model_advance(stimulus->model, piece_us);
    }
    ask(stimulus, round(sr_sum / (double)duration_us), sample.at_chip.sb_uv, SERVO_STAY_STOPPED);
}

/* What plays stands still while a command waits, so that there is one value to settle on. */
static void service(struct stimulus *stimulus, int64_t time_us, struct servo_front_end front_end)
{
    struct servo_status *status = &stimulus->state.servo;

    servo_set_front_end(stimulus->dac.servo, front_end);
    if (!stimulus->dac.waiting && time_us > stimulus->dac.time_us)
        follow_model(stimulus, time_us - stimulus->dac.time_us);
    stimulus->dac.time_us = time_us;

    servo_get_status(stimulus->dac.servo, status);
    journal_problem(stimulus->journal, PROBLEM_STIMULUS, status->problem);
    if (status->state == LOOP_STOPPED) {
        fail_waiting(stimulus, status->problem);
        hold_at_rest(stimulus->model);
    } else if (status->state == LOOP_SETTLED && stimulus->dac.waiting) {
        mailbox_finish(stimulus->mailbox, stimulus->dac.waiting, 0);
        stimulus->dac.waiting = NULL;
    }
}

static int open_dac(struct stimulus *stimulus, struct servo_front_end front_end,
                    struct error *error)
{
    const struct settings *settings = stimulus->settings;

    stimulus->dac.servo = servo_start(&settings->dac, &settings->adc, front_end, error);
    if (!stimulus->dac.servo)
        return -1;
    atomic_store(&servo_for_signals, stimulus->dac.servo);
    stimulus->observer = servo_observer(stimulus->dac.servo);
    stimulus->state.present = true;
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++)
        stimulus->state.ranges[pin] = loop_range(&settings->dac, pin);
    hold_at_rest(stimulus->model);
    return 0;
}

static void close_dac(struct stimulus *stimulus)
{
    atomic_store(&servo_for_signals, NULL);
    servo_stop(stimulus->dac.servo);
}

/* The settings allow no charger and no load. */
static void power_nothing(struct stimulus *stimulus, enum output_role power)
{
    (void)stimulus, (void)power;
}

const struct stimulus_kind stimulus_dac = {
    .sets_pins = true,
    .set = set_pins,
    .play = play_log,
    .power = power_nothing,
    .clear = rest,
    .open = open_dac,
    .close = close_dac,
    .service = service,
    .rest = rest,
};
