/* The pack on the bench, and the chip that is emulated. Only the pack decides volts and limits. */
#include <math.h>

#include "daemon/bench/coordinator/state.h"

int setup_admit_pack(const struct bench *bench, const struct pack *pack, struct error *error)
{
    const struct settings *settings = bench->settings;
    const struct pack own = settings_pack(settings, settings->chip, &settings->straps);

    if (!bench->source.kind->calibrates || settings->sb_tap != SB_TAP_SCALED ||
        pack_sb_ratio(pack) == pack_sb_ratio(&own))
        return 0;
    return error_set_kind(error, ERROR_CONFLICT,
                          "source.sb_scale holds only for %d cells and a %s, so this pack's "
                          "voltage would be wrong. Set source.pack_scale in its place: %.5g, if "
                          "the ADC has its own divider from PACK+",
                          own.wiring.cells, own.chip->name,
                          settings->front_end.sb_scale * pack_sb_ratio(&own));
}

static bool is_wired_alike(const struct pack *one, const struct pack *other)
{
    return one->chip == other->chip && one->wiring.cells == other->wiring.cells &&
           one->wiring.sense_mohm == other->wiring.sense_mohm;
}

static void adopt_pack(struct bench *bench, const struct pack *pack)
{
    struct error reason;

    error_set_kind(&reason, ERROR_CONFLICT, "the pack was changed while calibrating");
    if (!is_wired_alike(pack, &bench->pack)) {
        calibration_abort(&bench->calibration, &reason);
        bench->inputs.average_sr_uv = NAN;
    }
    bench->setup_number++;
    bench->pack = *pack;
    bench->limits = settings_limits(bench->settings, pack);
    calibration_set_pack(&bench->calibration, pack);
    bench->state_changed = true;
}

static void note_mismatch(struct bench *bench)
{
    const struct bq_chip *emulated = bench->emu.gauge.chip, *real = bench->pack.chip;
    struct error problem = {0};

    if (emulated != real)
        error_set(&problem,
                  "The emulation is a %s, but the pack's chip is a %s. Volts, amps and limits are "
                  "still the pack's. If the pack really has a %s, say so in its record (or, if "
                  "it has none, in gauge.chip).",
                  emulated->name, real->name, emulated->name);
    journal_problem(&bench->journal, PROBLEM_EMULATION, problem.text);
}

/* A chip that was chosen for the simulated pack stays in it, whatever else is emulated. */
static void install_chip(struct bench *bench, const struct bq_gauge *emu,
                         const struct bq_gauge *sim_chip)
{
    const struct link *link = &bench->dut.link;
    const struct pack real = simulation_pack(&bench->model.simulation, &bench->pack);
    const bool stays =
        bench->model.simulation.chip && !pack_has_gauge(&real, emu->chip, &emu->straps);
    const struct bq_gauge kept =
        stays && link->kind->gauge ? link->kind->gauge_without_faults(link) : *emu;

    dut_install(&bench->dut, sim_chip);
    if (stays) {
        dut_replace(&bench->dut, &kept);
        model_refit(&bench->model, &bench->pack, NAN);
    } else {
        model_fit(&bench->model, &bench->pack, emu);
    }
    gauges_restart_compare(bench, link->kind->install && emu == sim_chip && !stays
                                      ? COMPARE_TOGETHER
                                      : COMPARE_UNSYNCED);
}

void setup_install(struct bench *bench, const struct pack *pack, const struct bq_gauge *emu,
                   const struct bq_gauge *sim_chip)
{
    const struct bq_gauge *before = &bench->emu.gauge;

    outputs_drop_all(&bench->outputs, "the gauge was restarted");
    /* The history's numbers are in the gauge's own units, and at the pins of the pack's chip. */
    if (emu->chip != before->chip || emu->config.counts_per_mvh != before->config.counts_per_mvh ||
        pack->id != bench->pack.id || !is_wired_alike(pack, &bench->pack)) {
        recent_clear_history(&bench->recent);
        chart_span_clear(&bench->unseen, bench->clock.time_us);
    }
    adopt_pack(bench, pack);
    emu_install(&bench->emu, emu, &pack->wiring);
    open_points_apply(fixed_points_get(&bench->emu.points, emu->chip), &bench->emu.gauge);
    install_chip(bench, emu, sim_chip);
    note_mismatch(bench);
}

void setup_rewire(struct bench *bench, const struct pack *pack)
{
    const struct bq_gauge gauge = bench->emu.gauge;
    const bool rescaled = pack->wiring.sense_mohm != bench->pack.wiring.sense_mohm;

    if (rescaled) {
        recent_clear_history(&bench->recent);
        chart_span_clear(&bench->unseen, bench->clock.time_us);
        emu_install(&bench->emu, &gauge, &pack->wiring);
    }
    adopt_pack(bench, pack);
    model_refit(&bench->model, pack, NAN);
}

void setup_power_on(struct bench *bench, const struct pack *pack, const struct gauge_request *gauge)
{
    char straps[SETUP_STRAPS_TEXT_SIZE];
    struct bq_gauge fresh;

    if (gauge->has_points)
        fixed_points_set(&bench->emu.points, gauge->chip, &gauge->points);
    bq_gauge_init(&fresh, gauge->chip, &gauge->straps);
    setup_install(bench, pack, &fresh, &fresh);
    setup_format_straps(gauge->chip, &gauge->straps, straps);
    journal_event(&bench->journal, "power_on", "The emulation powered on as a %s with %s.",
                  gauge->chip->name, straps);
}

void setup_choose_gauge(struct bench *bench, const struct gauge_request *gauge)
{
    struct pack pack = bench->pack;

    if (bench->source.kind->makes_pack)
        pack = settings_pack_round(bench->settings, &pack, gauge->chip, &gauge->straps);
    if (pack.id != bench->pack.id)
        journal_event(&bench->journal, "pack",
                      "\"%s\" has another chip or other straps, so it left the simulated bench.",
                      bench->pack.name);
    setup_power_on(bench, &pack, gauge);
}

void setup_choose_pack(struct bench *bench, const struct pack *pack)
{
    const struct pack *before = &bench->pack;

    outputs_drop_all(&bench->outputs, "the pack was changed");
    /* The same pack under a new name or rating keeps its gauge. */
    if (pack->id == before->id && pack->chemistry == before->chemistry &&
        is_wired_alike(pack, before) && pack_has_gauge(pack, before->chip, &before->straps)) {
        adopt_pack(bench, pack);
        model_refit(&bench->model, pack, NAN);
        return;
    }
    if (pack->id)
        journal_event(&bench->journal, "pack", "\"%s\" is on the bench.", pack->name);
    else
        journal_event(&bench->journal, "pack", "The settings' pack is on the bench.");
    setup_power_on(bench, pack,
                   &(struct gauge_request){.chip = pack->chip, .straps = pack->straps});
}

bool setup_replaces_chip(const struct bench *bench, const struct simulation_request *request)
{
    struct simulation simulation = bench->model.simulation;
    struct pack real;

    simulation_change(&simulation, request);
    real = simulation_pack(&simulation, &bench->pack);
    return request->new_cells || !pack_has_gauge(&bench->model.pack, real.chip, &real.straps);
}

void setup_simulate(struct bench *bench, const struct simulation_request *request)
{
    const bool replaces = setup_replaces_chip(bench, request);
    const struct pack *real = &bench->model.pack;
    const struct link *link = &bench->dut.link;
    struct bq_gauge fresh;

    simulation_change(&bench->model.simulation, request);
    model_refit(&bench->model, &bench->pack, request->charge);
    recorder_mark(&bench->recorder);
    journal_event(&bench->journal, "simulation",
                  "The simulated pack has a %s, and is %.0f %% of %.0f mAh.", real->chip->name,
                  100 * sim_pack_charge(&bench->model.cells), bench->model.cells.capacity_mah);
    if (!replaces)
        return;
    outputs_drop_all(&bench->outputs, "the simulated pack was changed");
    bq_gauge_init(&fresh, real->chip, &real->straps);
    /* Until time passes, SB is to everyone what it last was. A chip with cells has seen it. */
    if (link->kind->gauge)
        fresh.state.sb_uv = link->kind->gauge_without_faults(link).state.sb_uv;
    dut_replace(&bench->dut, &fresh);
    gauges_restart_compare(bench, COMPARE_UNSYNCED);
    bench->state_changed = true;
}
