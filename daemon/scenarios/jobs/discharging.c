#include "daemon/scenarios/jobs/discharging.h"

#include <math.h>

#include "daemon/bench/interlock.h"
#include "gauge/rules.h"
#include "gauge/tolerances.h"
#include "hal/clock.h"
#include "lib/setup/registers.h"
#include "lib/setup/thresholds.h"

#define LOOK_S 4.0
#define CLOSE_LOOK_S 0.7
#define NEAR_END_SHARE 1.12 /* of the end voltage: from here on, look closely */
/* The lowest that a healthy chip's EDV may be, with its divider and the bench's errors. */
#define LOWEST_EDV_SHARE 0.925
#define CHIP_LOOK_S 60.0
#define FLAG_LAG_S 5.0

/* A step of the load is read within half a second, before the cells' chemistry adds much. */
#define STEP_LOOKS 6
#define STEP_LOOK_S 0.07
#define STEP_PAUSE_S 5.0
#define SECOND_STEP_S 300.0

#define STOPPED_S 30.0
#define LEAST_RATE_C 0.005
#define STOPPED_SHARE 0.1
#define LARGEST_FACTOR 1.3
#define BUSY_RATE_C 1.5 /* of LMD; at 2 C a bq2050 no longer watches for EDV */

static double drawn_mah(const struct play *play, const struct discharging *discharging)
{
    return discharging->began_mah - job_mah(play);
}

/* The resistance is the slope of voltage on current, so a chopped or slow load does no harm. */
static int step_load(struct play *play, struct discharging *discharging, bool on)
{
    const double before_v = job_cell_v(play), before_ma = job_current_ma(play);

    if (play_switch(play, OUTPUT_LOAD, on) < 0)
        return -1;
    for (int look = 0; look < STEP_LOOKS; look++) {
        double amps;

        if (job_wait(play, STEP_LOOK_S) < 0)
            return -1;
        amps = (job_current_ma(play) - before_ma) / 1000;
        discharging->step_va += (job_cell_v(play) - before_v) * play->now.pack.wiring.cells * amps;
        discharging->step_aa += amps * amps;
    }
    return 0;
}

static int step_off_and_on(struct play *play, struct discharging *discharging)
{
    if (step_load(play, discharging, false) < 0 || job_wait(play, STEP_PAUSE_S) < 0)
        return -1;
    return step_load(play, discharging, true);
}

/*
 * A chip that judges the rate by LMD would never learn that its pack has become far larger. Nor
 * would the emulation, which keeps the old LMD if the chip learned from a discharge before the
 * sync.
 */
static int keep_out_of_overload(struct play *play, struct discharging *discharging)
{
    const double held = play->job.discharge.held_lmd;
    const double lmd_at_1_c =
        play->job.discharge.mean_ma / job_mah_per_count(play) / COUNTS_PER_HIGH_BYTE;

    if (!play->now.gauge.chip->rules->bands_follow_lmd || !held || discharging->wrote_lmd ||
        lmd_at_1_c < BUSY_RATE_C * fmin(held, play->now.emu.registers.value[BQ_LMD]))
        return 0;
    discharging->wrote_lmd = true;
    discharging->raised_lmd = lmd_at_1_c >= BUSY_RATE_C * held;
    return play_write(play, TARGET_BOTH, "LMD",
                      (int)(discharging->raised_lmd ? fmin(ceil(lmd_at_1_c), UINT8_MAX) : held));
}

/* True once the chip shows EDV. One that cannot be read is left for a later step to find. */
static bool watch_chip(struct play *play, const struct discharging *discharging)
{
    const double before_mah = drawn_mah(play, discharging);
    const struct bq_registers *chip = job_read_chip(play);

    if (chip && !(chip->value[BQ_FLGS1] & FLGS1_EDV))
        play->job.discharge.edv_mah = before_mah;
    return chip && chip->value[BQ_FLGS1] & FLGS1_EDV;
}

static void take_look(struct play *play, struct discharging *discharging)
{
    struct discharge *found = &play->job.discharge;
    const struct snapshot *now = &play->now;
    const double mah = drawn_mah(play, discharging);
    const unsigned dcr = bq_gauge_dcr(&now->gauge);

    found->total_mah = mah;
    found->lowest_cell_v = fmin(found->lowest_cell_v, job_cell_v(play));
    found->overloaded |= now->emu.registers.value[BQ_FLGS2] & FLGS2_OVLD &&
                         job_cell_v(play) < discharging->end_cell_v;
    if (now->inputs.temp_known)
        found->off_25_c =
            fmax(found->off_25_c, fabs(now->inputs.pins.temp_mc / 1e3 - NOMINAL_TEMP_C));
    if (mah > 0 && dcr < UINT16_MAX &&
        (now->emu.registers.value[BQ_FLGS1] & (FLGS1_VDQ | FLGS1_EDV)) == FLGS1_VDQ)
        found->factor = fmin(fmax(dcr * job_mah_per_count(play) / mah, 1), LARGEST_FACTOR);
}

static bool has_hit_limit(const struct play *play)
{
    const struct output_state *load = job_output(play, OUTPUT_LOAD);

    return !play->now.run.stopping && load->tripped && interlock_found_empty(load->reason);
}

static int look_under_load(struct play *play, struct discharging *discharging, double seconds)
{
    const int result = job_wait_with(play, OUTPUT_LOAD, seconds);

    take_look(play, discharging);
    return result;
}

static int note_stop(struct play *play, const struct discharging *discharging)
{
    const double mah = play->job.discharge.total_mah;

    if (discharging->curve.cell_v == 0)
        return error_set(&play->message, "the load draws no current; check it and its leads");
    if (job_is_nickel(play))
        return error_set(
            &play->message,
            "the current stopped after %.0f mAh, with the pack at %.2f V a cell; check "
            "the load and its leads",
            mah, discharging->curve.cell_v);
    play->job.discharge.end = DISCHARGE_CUT_OFF;
    return 0;
}

/* The emulation sees every sample, and so a chopped load's troughs, which a look may miss. */
static bool is_empty(const struct play *play, const struct discharging *discharging)
{
    return job_cell_v(play) <= discharging->end_cell_v ||
           (discharging->emulation_tells && play->now.emu.registers.value[BQ_FLGS1] & FLGS1_EDV);
}

/* Adds a look to the curve. False once no charge to speak of has flowed for a while. */
static bool follow_flow(struct play *play, struct discharging *discharging)
{
    struct discharge *found = &play->job.discharge;
    const double now_s = job_seconds(play);
    const double least_ma =
        fmax(STOPPED_SHARE * found->mean_ma, LEAST_RATE_C * pack_nominal_mah(&play->now.pack));

    if (-job_current_ma(play) > least_ma) {
        curve_add(&discharging->curve, found->total_mah, job_cell_v(play));
        discharging->ended_s = now_s;
        found->mean_ma = found->total_mah * S_PER_HOUR / (now_s - discharging->began_s);
    }
    if (found->total_mah - discharging->flowed_mah > least_ma * STOPPED_S / S_PER_HOUR) {
        discharging->flowed_mah = found->total_mah;
        discharging->flowed_s = now_s;
    }
    return now_s - discharging->flowed_s <= STOPPED_S;
}

static int draw_to_end(struct play *play, struct discharging *discharging)
{
    const struct discharge *found = &play->job.discharge;
    double chip_s = 0;
    bool stepped = false;
    int64_t tell_ns = 0;

    for (;;) {
        const bool near = discharging->curve.cell_v < NEAR_END_SHARE * discharging->end_cell_v;
        const int looked = look_under_load(play, discharging, near ? CLOSE_LOOK_S : LOOK_S);
        const double run_s = job_seconds(play) - discharging->began_s;

        /* Where SB is outside a pack's protection, it falls to nothing when that opens. */
        if (!near && play->now.inputs.ok && job_cell_v(play) < discharging->end_cell_v / 2)
            return note_stop(play, discharging);
        if (looked < 0)
            return -1;
        if (!follow_flow(play, discharging))
            return note_stop(play, discharging);
        if (is_empty(play, discharging))
            return 0;
        if (found->held_lmd && run_s - chip_s > CHIP_LOOK_S / (near ? 4 : 1)) {
            chip_s = run_s;
            watch_chip(play, discharging);
        }
        if (run_s > STOPPED_S && keep_out_of_overload(play, discharging) < 0)
            return -1;
        if (!stepped && !near && run_s > SECOND_STEP_S) {
            stepped = true;
            if (step_off_and_on(play, discharging) < 0)
                return -1;
        }
        if (job_should_tell(play, &tell_ns))
            play_doing(play, "Discharging: %.0f mAh so far, at %.0f mA and %.2f V a cell",
                       found->total_mah, found->mean_ma, job_cell_v(play));
    }
}

int discharging_measure(struct play *play, struct discharging *discharging)
{
    struct discharge *found = &play->job.discharge;
    const struct bq_registers *chip = play->job.gauge_full ? job_read_chip(play) : NULL;
    double step_ma;

    *found = (struct discharge){
        .factor = 1, .lowest_cell_v = INFINITY, .held_lmd = chip ? chip->value[BQ_LMD] : 0};
    play->job.charged = play->job.gauge_full = false;
    discharging->began_mah = job_mah(play);
    discharging->began_s = discharging->ended_s = discharging->flowed_s = job_seconds(play);
    discharging->emulation_tells =
        play->job.adopted && !(play->now.emu.registers.value[BQ_FLGS1] & FLGS1_EDV) &&
        discharging->end_cell_v ==
            thresholds_end_cell_v(play->now.gauge.chip, play->now.emu.registers.value[BQ_VTS]);
    if (step_load(play, discharging, true) < 0 || draw_to_end(play, discharging) < 0) {
        if (!has_hit_limit(play))
            return -1;
        found->end = play->now.limits.cell_min_v < discharging->end_cell_v ? DISCHARGE_VOLTAGE
                                                                           : DISCHARGE_LIMIT;
    }
    found->mah = fmax(found->total_mah, 0);
    found->last_cell_v = discharging->curve.cell_v;
    step_ma = 1000 * sqrt(discharging->step_aa / STEP_LOOKS);
    discharging->resistance_mohm =
        found->mean_ma > 0 && step_ma > found->mean_ma / 2 && discharging->step_va > 0
            ? 1000 * discharging->step_va / discharging->step_aa
            : NAN;
    return 0;
}

int discharging_finish(struct play *play, struct discharging *discharging)
{
    struct discharge *found = &play->job.discharge;
    const double floor_v = LOWEST_EDV_SHARE * job_end_cell_v(play);
    const double most_mah = 1.15 * found->mah;
    double until_s = job_seconds(play) + S_PER_HOUR;
    const bool goes_on = found->held_lmd && found->end == DISCHARGE_VOLTAGE;

    while (
        goes_on && job_output(play, OUTPUT_LOAD)->on && job_seconds(play) < until_s &&
        found->total_mah < most_mah &&
        !(watch_chip(play, discharging) && play->now.emu.registers.value[BQ_FLGS1] & FLGS1_EDV)) {
        if (job_cell_v(play) < floor_v)
            until_s = fmin(until_s, job_seconds(play) + FLAG_LAG_S);
        if (look_under_load(play, discharging, CLOSE_LOOK_S) < 0 && !has_hit_limit(play))
            return -1;
    }
    if (play_switch(play, OUTPUT_LOAD, false) < 0)
        return -1;
    found->total_mah = drawn_mah(play, discharging);
    found->ended_mah = job_mah(play);
    found->done = true;
    return 0;
}
