/* A log on the simulated bench brings its own pack and, if it is an exported run, its gauge. */
#include "daemon/bench/coordinator/state.h"

static bool is_wired_as(const struct pack *pack, const struct pack_wiring *wiring)
{
    return pack->wiring.cells == wiring->cells && pack->wiring.sense_mohm == wiring->sense_mohm;
}

/* Whether the log needs what a run, or a request to the chip, would not survive. */
static bool needs_other_gauge(const struct bench *bench, const struct feed_moment *moment)
{
    const struct bq_gauge *gauge = moment->gauge;

    return moment->pack.sense_mohm != bench->pack.wiring.sense_mohm ||
           (gauge && (gauge->chip != bench->emu.gauge.chip ||
                      !pack_has_gauge(&bench->pack, gauge->chip, &gauge->straps)));
}

/* The log's open points hold for this gauge only. */
static void install(struct bench *bench, const struct pack *pack, const struct bq_gauge *gauge)
{
    const struct open_points own = *fixed_points_get(&bench->emu.points, gauge->chip);
    const struct open_points recorded = open_points_of(gauge);

    fixed_points_set(&bench->emu.points, gauge->chip, &recorded);
    setup_install(bench, pack, gauge, gauge);
    fixed_points_set(&bench->emu.points, gauge->chip, &own);
}

/* `gauge` is NULL to keep the emulation as it is. */
static void stand_in(struct bench *bench, const struct pack_wiring *wiring,
                     const struct bq_gauge *gauge)
{
    struct pack own = stand_in_is_on_bench(bench) ? bench->stand_in.own : bench->pack, pack;

    if (gauge)
        own = settings_pack_round(bench->settings, &own, gauge->chip, &gauge->straps);
    pack = own;
    if (!is_wired_as(&own, wiring)) {
        pack = settings_pack(bench->settings, own.chip, &own.straps);
        pack.wiring = *wiring;
    }
    if (gauge)
        install(bench, &pack, gauge);
    else
        setup_rewire(bench, &pack);
    bench->stand_in.active = !is_wired_as(&own, wiring);
    bench->stand_in.own = own;
    bench->stand_in.setup_number = bench->setup_number;
}

void replay_follow(struct bench *bench)
{
    struct model_replay *replay = &bench->model.replay;
    struct feed_moment moment;
    struct error busy;

    if (bench->stand_in.active && !replay->shown && !bench->run.active) {
        if (stand_in_is_on_bench(bench))
            setup_rewire(bench, &bench->stand_in.own);
        bench->stand_in.active = false;
    }
    if (!replay->has_gauge)
        return;
    replay->has_gauge = false;
    moment = replay->now;
    moment.gauge = &replay->gauge;
    if (bench->run.active)
        moment.pack.cells = bench->pack.wiring.cells;
    if (needs_other_gauge(bench, &moment) &&
        (bench->run.active || dut_require_idle(&bench->dut, &busy) < 0))
        return;
    stand_in(bench, &moment.pack, moment.gauge);
    journal_event(&bench->journal, "replay", "The emulation took the state that the log gives it.");
}

int replay_start(struct bench *bench, struct command *command)
{
    const struct feed_moment first = feed_first(command->replay.feed);
    const bool swaps = bench->source.kind->makes_pack;

    if (swaps && needs_other_gauge(bench, &first) && bench->run.active)
        return run_refuse(bench, command->error);
    if (first.gauge && dut_require_idle(&bench->dut, command->error) < 0)
        return -1;
    outputs_drop_all(&bench->outputs, "a log is being replayed");
    recorder_mark(&bench->recorder);
    if (swaps && !bench->run.active && !first.gauge && !is_wired_as(&bench->pack, &first.pack))
        stand_in(bench, &first.pack, NULL);
    bench->stimulus.kind->play(&bench->stimulus, &command->replay);
    replay_follow(bench);
    return 0;
}
