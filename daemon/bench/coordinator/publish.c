/* Gathers every module's state into the snapshot that other threads read. */
#include <math.h>
#include <string.h>

#include "daemon/bench/coordinator/state.h"

struct capabilities publish_capabilities(const struct bench *bench)
{
    const struct source_kind *source = bench->source.kind;
    const struct link_kind *link = bench->dut.link.kind;

    return (struct capabilities){
        .measure = source->measures,
        .set_pins = bench->stimulus.kind->sets_pins,
        .swap_pack = source->makes_pack,
        .set_clock = source->free_clock,
        .race_clock = source->free_clock && (!link->open || link->instant),
        .set_faults = link->set_faults != NULL,
    };
}

static void gather_inputs(const struct bench *bench, struct inputs_state *inputs)
{
    *inputs = bench->inputs;
    inputs->simulated = bench->source.kind->simulated;
    inputs->takes_instants = bench->source.takes_instants;
    inputs->sampled_ns = bench->source.reading.sampled_ns;
    inputs->age_s = bench->source.reading.age_s;
    inputs->sampler = bench->source.sampler_status;
    inputs->temp_source = bench->temperature.source;
    inputs->temp_protected = bench->temperature.has_sensor;
    memcpy(inputs->held, bench->model.held, sizeof(inputs->held));
    inputs->replay_at_us = bench->model.replay.now.at_us;
    inputs->replay_length_us = bench->model.replay.request.length_us;
    inputs->front_end = calibration_front_end(&bench->calibration);
    inputs->calibrated = bench->calibration.calibrated;
}

void publish_snapshot(struct bench *bench, bool running)
{
    struct snapshot *now = &bench->shown;

    now->taken_ns = clock_now_ns();
    now->alive = running && bench->source.alive;
    now->settings = bench->settings;
    now->can = publish_capabilities(bench);
    now->started_unix_s = bench->started.unix_s;
    now->date_known = bench->started.is_set;
    now->time_us = bench->clock.time_us;
    now->speed = bench->clock.speed;
    now->setup_number = bench->setup_number;
    now->pack = bench->pack;
    now->own_wiring = stand_in_own_wiring(bench);
    now->limits = bench->limits;
    now->simulation = bench->model.simulation;
    now->truth = simulation_truth(&bench->model.pack, &bench->model.cells, &bench->model.meter);
    gather_inputs(bench, &now->inputs);
    now->stimulus = bench->stimulus.state;
    now->gauge = bench->emu.gauge;
    now->emu = bench->emu.device;
    now->restart_gap_s =
        bench->restored ? date_seconds_between(&bench->restored_from, &bench->started) : NAN;
    now->dut = bench->dut.state;
    now->has_slave = bench->settings->slave.mode == DQ_ON_GPIO;
    now->slave = emu_slave_stats(&bench->emu);
    now->compare = *compare_get_report(bench->compare);
    now->unwatched_us = bench->unwatched_us;
    now->output_count = bench->outputs.count;
    memcpy(now->outputs, bench->outputs.states, now->output_count * sizeof(*now->outputs));
    now->run = bench->run;
    now->lease = bench->lease;
    now->store = bench->store_status;
    memcpy(now->problems, bench->journal.problems, sizeof(now->problems));
    mailbox_publish(&bench->mailbox, now, persist_save(bench, now->taken_ns));
}
