#include "daemon/bench/model.h"

#include <math.h>

#include "hal/clock.h"
#include "lib/setup/registers.h"

void model_init(struct model *model, struct journal *journal)
{
    *model = (struct model){.journal = journal};
}

void model_free(struct model *model)
{
    model_replay_close(&model->replay);
}

void model_fit(struct model *model, const struct pack *pack, const struct bq_gauge *gauge)
{
    struct bq_registers registers;

    bq_gauge_registers(gauge, &registers);
    model_refit(model, pack,
                fmin(registers_nac(&registers) / fmax(registers_full(&registers), 1), 1));
}

void model_refit(struct model *model, const struct pack *record, double charge)
{
    struct sim_pack_spec spec;

    model->pack = simulation_pack(&model->simulation, record);
    model->meter = simulation_meter(&model->simulation);
    spec = simulation_spec(&model->simulation, &model->pack);
    if (!isnan(charge) || !sim_pack_has_spec(&model->cells, &spec))
        sim_pack_build(&model->cells, &spec,
                       isnan(charge) ? sim_pack_charge(&model->cells) : charge);
}

static void set_mode(struct model *model, enum pack_mode mode)
{
    model_replay_close(&model->replay);
    model->mode = mode;
}

void model_release(struct model *model, enum pack_mode mode)
{
    for (int input = 0; input < INPUT_COUNT; input++)
        model->held[input] = false;
    model->lost = false;
    set_mode(model, mode);
}

void model_power(struct model *model, enum output_role power)
{
    model->power = power;
    if (power != ROLE_NONE)
        set_mode(model, PACK_OUTPUTS);
}

void model_set(struct model *model, const struct inputs_request *request)
{
    if (request->mode != NOT_CHOSEN)
        model_release(model, request->mode);
    if (request->lost != NOT_CHOSEN)
        model->lost = request->lost;
    for (int input = 0; input < INPUT_COUNT; input++) {
        if (request->action[input] == INPUT_KEEP)
            continue;
        model->held[input] = request->action[input] == INPUT_HOLD;
        model->held_values[input] = request->value[input];
    }
    model->replay.shown &= model->mode == PACK_REPLAY || request->action[INPUT_SB] == INPUT_KEEP;
}

void model_play(struct model *model, const struct replay_request *request)
{
    model_release(model, PACK_REPLAY);
    model_replay_open(&model->replay, request);
    journal_event(model->journal, "replay", "Replaying a log of %.0f s.",
                  (double)request->length_us / US_PER_S);
    model_advance(model, 0);
}

static void drive_cells(struct model *model)
{
    static const enum sim_drive by_power[] = {
        [ROLE_NONE] = SIM_REST, [ROLE_CHARGER] = SIM_CHARGER, [ROLE_LOAD] = SIM_LOAD};

    if (model->held[INPUT_SR])
        sim_pack_drive(&model->cells, SIM_FORCED,
                       pack_current_ma(&model->pack, model->held_values[INPUT_SR]));
    else
        sim_pack_drive(&model->cells,
                       model->mode == PACK_CYCLE ? SIM_CYCLE : by_power[model->power], 0);
}

/* With both held nothing of the cells shows, and any time passes in one step. */
static bool is_all_held(const struct model *model)
{
    return model->held[INPUT_SR] && model->held[INPUT_SB] && model->mode != PACK_REPLAY;
}

struct model_sample model_sample(struct model *model)
{
    static const struct sim_meter perfect;
    const struct pack *pack = &model->pack;
    const bool replaying = model->mode == PACK_REPLAY;
    struct sim_pack_sample cells;
    struct sim_view view;

    drive_cells(model);
    cells = replaying ? model_replay_sample(&model->replay) : sim_pack_sample(&model->cells);
    view = sim_meter_view(replaying ? &perfect : &model->meter, &cells, pack->chip, &pack->wiring);
    if (model->held[INPUT_SR])
        view.bench.sr_uv = view.chip.sr_uv = model->held_values[INPUT_SR];
    if (model->held[INPUT_SB])
        view.bench.sb_uv = view.chip.sb_uv = model->held_values[INPUT_SB];
    return (struct model_sample){
        .pins = view.bench,
        .at_chip = view.chip,
        .in_gap = replaying && model->replay.now.gap,
        .hold_us = is_all_held(model) ? NEVER : view.hold_us,
    };
}

/* The pack then rests as the log left it. */
static void end_replay(struct model *model, const char *how)
{
    const double cell_v = model->replay.now.cell_v;

    model_release(model, PACK_OUTPUTS);
    model->replay.shown = true;
    model->held[INPUT_SR] = model->held[INPUT_SB] = true;
    model->held_values[INPUT_SR] = 0;
    model->held_values[INPUT_SB] = setup_sb_uv(model->pack.chip, cell_v);
    journal_event(model->journal, "replay", "The log has ended: %s.", how);
}

void model_advance(struct model *model, int64_t duration_us)
{
    struct error how;

    if (model->mode == PACK_REPLAY) {
        if (!model_replay_advance(&model->replay, duration_us, &how))
            end_replay(model, how.text);
    } else if (!is_all_held(model)) {
        sim_pack_advance(&model->cells, duration_us);
    }
}
