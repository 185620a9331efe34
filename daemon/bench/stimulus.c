#include "daemon/bench/stimulus.h"

static int set_model(struct stimulus *stimulus, struct command *command)
{
    model_set(stimulus->model, &command->inputs);
    return 0;
}

static void play_model(struct stimulus *stimulus, const struct replay_request *request)
{
    model_play(stimulus->model, request);
}

static void power_model(struct stimulus *stimulus, enum output_role power)
{
    model_power(stimulus->model, power);
}

static void clear_model(struct stimulus *stimulus)
{
    model_release(stimulus->model, PACK_OUTPUTS);
}

static const struct stimulus_kind simulation = {
    .sets_pins = true,
    .models_power = true,
    .set = set_model,
    .play = play_model,
    .power = power_model,
    .clear = clear_model,
};

/* The outputs have switched their lines already. */
static void power_nothing(struct stimulus *stimulus, enum output_role power)
{
    (void)stimulus, (void)power;
}

/* A temperature that the user gave is of the real pack, so it stands. */
static void clear_nothing(struct stimulus *stimulus)
{
    (void)stimulus;
}

/* A real charger and load, if any. Only the temperature can be given. */
static const struct stimulus_kind lines = {
    .set = set_model,
    .power = power_nothing,
    .clear = clear_nothing,
};

void stimulus_init(struct stimulus *stimulus, const struct settings *settings,
                   struct mailbox *mailbox, struct model *model)
{
    static const struct stimulus_kind *const kinds[] = {
        [SOURCE_SIMULATED] = &simulation, [SOURCE_ADC] = &lines, [SOURCE_NONE] = &lines};

    *stimulus =
        (struct stimulus){.kind = settings->has_stimulus ? &stimulus_dac : kinds[settings->source],
                          .settings = settings,
                          .mailbox = mailbox,
                          .model = model,
                          .journal = model->journal};
}

void stimulus_rest(struct stimulus *stimulus)
{
    if (stimulus->kind->rest)
        stimulus->kind->rest(stimulus);
}
