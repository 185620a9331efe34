#include "daemon/scenarios/jobs/charging.h"

#include <math.h>

#include "gauge/rules.h"
#include "hal/clock.h"

#define LOOK_S 10.0
#define CLOSE_LOOK_S 4.0
#define RESTART_S 5.0 /* off for this long, a charger begins anew */
#define LONGEST_ROOM_S 3600.0
/* Half of a slow charger's current, and more than an ADC's offset. */
#define BACKWARD_RATE_C 0.05
#define BACKWARD_S 60.0

/* The chips differ in the sign of SR, so a wrong record turns the current round. */
static int require_forward(struct play *play, const struct charge_point *given)
{
    const double out_ma = -given->mah * S_PER_HOUR / given->seconds;

    if (given->seconds < BACKWARD_S || out_ma < BACKWARD_RATE_C * pack_nominal_mah(&play->now.pack))
        return 0;
    return error_set(&play->message,
                     "with the charger on, %.0f mA seem to flow out of the pack: the sense leads "
                     "are swapped, the pack's chip is no %s, or a load is still on",
                     out_ma, play->now.pack.chip->name);
}

static int watch_charger(struct play *play, struct charging *charging)
{
    const double began_s = job_seconds(play), began_mah = job_mah(play);
    struct charge_watch watch = {job_is_nickel(play), pack_nominal_mah(&play->now.pack),
                                 .quiet_s =
                                     charging->quiet_s > 0 ? charging->quiet_s : CHARGE_QUIET_S};
    int64_t tell_ns = 0;
    int enough = 0;

    while (!enough && charging->end == CHARGE_GOES_ON) {
        if (job_wait_with(play, OUTPUT_CHARGER, charging->is_enough ? CLOSE_LOOK_S : LOOK_S) < 0)
            return -1;
        charging->given =
            (struct charge_point){job_seconds(play) - began_s, job_mah(play) - began_mah};
        if (require_forward(play, &charging->given) < 0)
            return -1;
        charging->end = charge_watch_take(&watch, charging->given, job_cell_v(play));
        charging->peak_ma = watch.peak_ma;
        charging->highest_cell_v = fmax(charging->highest_cell_v, job_cell_v(play));
        charging->counted |= play->now.emu.registers.value[BQ_FLGS1] & FLGS1_CHGS;
        if (charging->is_enough && (enough = charging->is_enough(play, charging)) > 0)
            charging->end = CHARGE_GOES_ON;
        if (job_should_tell(play, &tell_ns))
            play_doing(play, "Charging: %.0f mAh so far, at %.0f mA and %.2f V a cell",
                       charging->given.mah, job_current_ma(play), job_cell_v(play));
    }
    return enough < 0 ? -1 : 0;
}

int charging_run(struct play *play, struct charging *charging)
{
    *charging =
        (struct charging){charging->quiet_s, charging->is_enough, .goal_mah = charging->goal_mah};
    if (play_switch(play, OUTPUT_LOAD, false) < 0 || play_switch(play, OUTPUT_CHARGER, false) < 0 ||
        play_wait(play, llround(RESTART_S * US_PER_S)) < 0 ||
        play_switch(play, OUTPUT_CHARGER, true) < 0 || watch_charger(play, charging) < 0)
        return -1;
    return play_switch(play, OUTPUT_CHARGER, false);
}

int charging_make_room(struct play *play, double mah)
{
    const double until_s = job_seconds(play) + LONGEST_ROOM_S, until_mah = job_mah(play) - mah;

    if (play_switch(play, OUTPUT_LOAD, true) < 0)
        return -1;
    while (job_mah(play) > until_mah && job_cell_v(play) > job_end_cell_v(play)) {
        if (job_seconds(play) > until_s)
            return error_set(&play->message,
                             "the load draws next to nothing; check it and its leads");
        if (job_wait_with(play, OUTPUT_LOAD, 1) < 0)
            return -1;
    }
    return play_switch(play, OUTPUT_LOAD, false);
}

int charging_require_counted(struct play *play, const struct charging *charging)
{
    if (charging->end == CHARGE_NEVER_BEGAN)
        return error_set(&play->message,
                         "the charger gave no current, with the pack at %.2f V a cell; check the "
                         "charger and its leads",
                         job_cell_v(play));
    if (play->now.compare.health.state == HEALTH_FAULTY && charging->counted)
        return 0;
    if (charging->counted)
        return error_set(
            &play->message,
            "the gauge did not take %.0f mAh at %.0f mA for a charge, as a healthy one "
            "may not if the charger is weak, pauses or pulses; use a steady, stronger "
            "charger",
            charging->given.mah, charging->peak_ma);
    return error_set(
        &play->message,
        "the charger's %.0f mA is only %.2f mV across the sense resistor, which is too "
        "little for the gauge to count; use a stronger charger",
        charging->peak_ma, charging->peak_ma * play->now.pack.wiring.sense_mohm / 1000);
}
