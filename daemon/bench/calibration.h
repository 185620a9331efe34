/* The ADC's front end: as it was set, and as corrected from a zero and known values. */
#ifndef DAEMON_BENCH_CALIBRATION_H
#define DAEMON_BENCH_CALIBRATION_H

#include "daemon/bench/journal.h"
#include "daemon/bench/mailbox.h"

#define CALIBRATION_KEY_SIZE 512

struct calibration {
    bool calibrated;
    bool changed;            /* there is a new result, for the owner to save and clear */
    struct command *command; /* the one under way, or NULL */

    const struct settings *settings;
    struct mailbox *mailbox;
    struct journal *journal;
    struct front_end scales; /* in the terms of the settings' */
    double sb_share;         /* of what `scales.sb_scale` gives, at the chip's SB pin */
    struct running_mean {
        int64_t first_ns, count;
        double sum_uv, square_sum;
    } mean;
};

void calibration_init(struct calibration *calibration, const struct settings *settings,
                      struct mailbox *mailbox, struct journal *journal);
/* With source.pack_scale, SB follows from the pack's cells and chip. */
void calibration_set_pack(struct calibration *calibration, const struct pack *pack);
/* From the ADC's pins to those of the pack's chip. */
struct front_end calibration_front_end(const struct calibration *calibration);
void calibration_apply(const struct calibration *calibration, const struct adc_sample *sample,
                       struct bq_inputs *pins);
/* What the settings alone would make of the ADC's pins that gave these. */
struct bq_inputs calibration_undo(const struct calibration *calibration, struct bq_inputs pins);

/* Returns as a command's handler does. `idle` says that the charger and the load are off. */
int calibration_start(struct calibration *calibration, struct command *command, bool inputs_ok,
                      bool idle, int64_t now_ns);
void calibration_take(struct calibration *calibration, const struct adc_sample *sample);
void calibration_abort(struct calibration *calibration, const struct error *reason);

/* A calibration belongs to one ADC behind one front end, so other settings give another key. */
void calibration_key(const struct calibration *calibration, char key[CALIBRATION_KEY_SIZE]);
json_t *calibration_save(const struct calibration *calibration);
/* Takes NULL, and whatever else is no calibration, as none. */
void calibration_load(struct calibration *calibration, json_t *saved);

#endif
