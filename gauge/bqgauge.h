/*
 * libbqgauge: an emulation of Benchmarq's DQ-bus gas gauges.
 *
 * Integer arithmetic only; no heap, I/O, clock or writable globals. The caller owns each
 * struct bq_gauge, which holds no pointer into itself and may be copied by assignment.
 * Everything that a function returns by pointer is constant and lives for ever.
 */
#ifndef BQGAUGE_H
#define BQGAUGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BQ_MAX_PINS 8
#define BQ_MAX_LEDS 6
#define BQ_MAX_BANDS 4
#define BQ_MAX_RESET_WRITES 2
#define BQ_MAX_FIT_READS 32
#define BQ_STATE_SIZE 192 /* the most that bq_gauge_save() writes */

/* ---- The chips ---- */

enum bq_level { BQ_LEVEL_Z, BQ_LEVEL_L, BQ_LEVEL_H, BQ_LEVEL_LED };

/* A pin that is strapped on the board. DISP is one of them. */
struct bq_pin {
    const char *name;
    const char *help;
    uint8_t levels; /* bit n: enum bq_level n is allowed */
};

/* One enum bq_level for each of the chip's pins, in order. All zeros is all Z. */
struct bq_straps {
    uint8_t level[BQ_MAX_PINS];
};

/* What a register is. Its address differs from chip to chip, and no chip has them all. */
enum bq_register_id {
    BQ_FLGS1,
    BQ_TMPGG,
    BQ_NACH,
    BQ_NACL,
    BQ_BATID,
    BQ_LMD,
    BQ_FLGS2,
    BQ_PPD,
    BQ_PPU,
    BQ_CPI,
    BQ_OCTL,
    BQ_DMF,
    BQ_FULCNT,
    BQ_VSB,
    BQ_VTS,
    BQ_CACH,
    BQ_CACL,
    BQ_SAEH,
    BQ_SAEL,
    BQ_RST,
    BQ_REGISTER_COUNT
};

/* A flag (one bit in `mask`) or a small number (several adjacent bits). */
struct bq_field {
    const char *name;
    const char *alias; /* its name on a sister chip (EDV and EDV1), or NULL */
    const char *help;
    uint8_t mask;
};

struct bq_register {
    const char *name;
    const char *alias; /* or NULL */
    const char *help;
    const struct bq_field *fields;
    uint8_t field_count;
    uint8_t id; /* enum bq_register_id */
    uint8_t address;
    uint8_t used_mask; /* the bits that the data sheet defines */
    bool readable, writable;
};

/* A 16-bit counter that is read as two registers, such as NAC. */
struct bq_word {
    const char *name;
    uint8_t high, low; /* enum bq_register_id */
};

struct bq_write {
    uint8_t address, value;
};

struct bq_rules; /* the chip's thresholds and factors: private to the library */

struct bq_chip {
    const char *name; /* "bq2011" */
    const char *help;
    const struct bq_pin *pins;
    const struct bq_register *registers; /* by address */
    const struct bq_word *words;         /* NAC first */
    const struct bq_rules *rules;
    uint8_t pin_count, register_count, word_count, led_count;
    int8_t discharge_sign; /* +1 if SR is positive in discharge, else -1 */
    uint8_t sb_divisor;    /* SB is the voltage of one cell divided by this */
    bool lithium;          /* made for Li-ion, not nickel, cells */
    bool has_empty_pin;
    uint8_t reset_write_count;
    struct bq_write reset_writes[BQ_MAX_RESET_WRITES]; /* the reset sequence over DQ */
};

/* What the straps select. */
struct bq_config {
    uint16_t pfc;                 /* programmed full count */
    uint16_t counts_per_mvh;      /* 5280 for a scale of 1/5280 */
    uint16_t self_discharge_days; /* NAC / this a day at 20 to 30 C; 0 is off */
    bool absolute;                /* the display's full reference is PFC, not LMD */
    bool full_on_reset;
    bool graphite; /* the anode's tables for CAC; else coke */
};

/* The chips, from index 0; NULL past the last. */
const struct bq_chip *bq_chip_at(size_t index);
/* NULL if this chip has no such register. */
const struct bq_register *bq_chip_register(const struct bq_chip *chip, enum bq_register_id id);
const struct bq_register *bq_chip_register_at(const struct bq_chip *chip, uint8_t address);
/* False if the data sheet's table lacks this combination. */
bool bq_chip_configure(const struct bq_chip *chip, const struct bq_straps *straps,
                       struct bq_config *config);
/* The field's bits of a register's value, shifted down. */
uint8_t bq_field_value(const struct bq_field *field, uint8_t register_value);

/* ---- Telling one chip from another, by reading only ---- */

struct bq_read {
    uint8_t address, value;
};

enum bq_fit {
    BQ_FIT_YES,      /* nothing read speaks against it, which is not proof */
    BQ_FIT_DOUBTFUL, /* possible, but more like another chip or other straps */
    BQ_FIT_NO,       /* its data sheet rules these values out */
};

/* The addresses that any of the chips can be read at, in rising order. Returns their number. */
size_t bq_fit_addresses(uint8_t addresses[BQ_MAX_FIT_READS]);
/*
 * Whether values read within a few seconds of one another can have come from `chip`. Leave out
 * the addresses that gave no reply. `straps` may be NULL if they are not known. `reason` gets a
 * sentence, or NULL with BQ_FIT_YES.
 */
enum bq_fit bq_chip_fit(const struct bq_chip *chip, const struct bq_straps *straps,
                        const struct bq_read *reads, size_t count, const char **reason);
/*
 * Sets the pins that PPD and PPU show, and leaves DISP as it is. False, with nothing changed, if
 * the chip has no such registers or they show a pin pulled both ways.
 */
bool bq_chip_decode_straps(const struct bq_chip *chip, uint8_t ppd, uint8_t ppu,
                           struct bq_straps *straps);

/* ---- Open points: where the data sheets leave a healthy chip more than one way ---- */

#define BQ_MAX_POINTS 32
#define BQ_MAX_CHOICES 4

/* Each with its choices, from 0, which is the default. New points and choices go at the end. */
enum bq_point_id {
    BQ_POINT_CHARGE_PAUSE,      /* 2s, none, unlimited */
    BQ_POINT_SHORT_DISCHARGE,   /* ignored, ends_charge */
    BQ_POINT_FAST_START,        /* 1s, none */
    BQ_POINT_NACL_CLEARS,       /* valid_charge, charge_start, never */
    BQ_POINT_FULL_NEEDS,        /* any_count, valid_charge */
    BQ_POINT_SELF_AT_FULL,      /* pauses, runs */
    BQ_POINT_VDQ_SETS,          /* any_loss, discharge */
    BQ_POINT_AFTER_EDV,         /* counts_on, dcr_stops, nac_zeroed */
    BQ_POINT_BRP_CLEARS,        /* valid_charge, edv */
    BQ_POINT_NAC_STOPS,         /* zero, nach_zero */
    BQ_POINT_SR_RANGE,          /* unlimited, clips */
    BQ_POINT_FLAG_REFRESH,      /* at_once, 1s, 3s */
    BQ_POINT_NACH_WRITE,        /* clears_vdq, keeps_vdq */
    BQ_POINT_RST_NEEDS,         /* lmd_zero, nothing */
    BQ_POINT_RST_EXTRAS,        /* cleared, kept */
    BQ_POINT_REMOVAL,           /* 100_250mv, 100mv, 250mv, no_reset */
    BQ_POINT_UNUSED_BITS,       /* zeros, ones */
    BQ_POINT_UNKNOWN_ADDRESSES, /* zeros, ones */
    BQ_POINT_CAC_ROUNDS,        /* down, nearest */
    BQ_POINT_SAE_VOLTAGE,       /* mean, present */
    BQ_POINT_GG_FROM,           /* cac, cach */
    BQ_POINT_LED_LIGHTS,        /* begun, half */
    BQ_POINT_OCTL_LIGHTS,       /* zero, one */
    BQ_POINT_DISP_TIED_LOW,     /* 4s, dark */
    BQ_POINT_DISP_HELD_LOW,     /* on, 4s */
    BQ_POINT_BUTTON_TIME,       /* 4s, while_held */
    BQ_POINT_COUNT
};

struct bq_choice {
    const char *name;
    const char *help;
};

struct bq_point {
    const char *name; /* "charge_pause" */
    const char *help;
    struct bq_choice choices[BQ_MAX_CHOICES];
};

/* A choice for each enum bq_point_id. All zeros is the defaults. */
struct bq_choices {
    uint8_t of[BQ_MAX_POINTS];
};

/* By enum bq_point_id; NULL past the last. */
const struct bq_point *bq_point_at(size_t id);
/* How many of the point's choices, from the first, this chip may follow; 0 if it is not open. */
size_t bq_chip_choice_count(const struct bq_chip *chip, enum bq_point_id id);

/* ---- One gauge ---- */

/* Any values are safe. SR past 2 V, either way, acts as 2 V. */
struct bq_inputs {
    int32_t sr_uv;   /* at the SR pin, in the chip's polarity */
    int32_t sb_uv;   /* at the SB pin */
    int32_t temp_mc; /* thousandths of a degree Celsius */
};

/* How one real part departs from the typical one. All zeros is the typical part. */
struct bq_trim {
    int32_t gain_ppm;              /* of charge and discharge counting; within 1000000 */
    int32_t offset_uv;             /* added to SR */
    int32_t temp_offset_mc;        /* added to the temperature */
    int32_t edv_uv;                /* added to the end-of-discharge thresholds */
    int32_t mcv_uv;                /* added to the maximum cell voltage */
    int32_t band_uv[BQ_MAX_BANDS]; /* added to the size of each discharge rate threshold */
    int32_t reserved[3];           /* keep 0 */
};

enum bq_event {
    BQ_EVENT_VALID_CHARGE = 1 << 0,
    BQ_EVENT_LEARNED = 1 << 1, /* LMD was taken from DCR */
    BQ_EVENT_FULL = 1 << 2,    /* once, until a real discharge count follows */
    BQ_EVENT_EDV = 1 << 3,     /* EDV, or EDV1, set */
    BQ_EVENT_EDVF = 1 << 4,
    BQ_EVENT_RESET = 1 << 5,
};
#define BQ_EVENT_COUNT 6

enum bq_led { BQ_LED_OFF, BQ_LED_ON, BQ_LED_BLINK };

/* Every register's value, by enum bq_register_id. Those that cannot be read are 0. */
struct bq_registers {
    uint8_t value[BQ_REGISTER_COUNT];
};

/* Private: its members may change from release to release, but not its size. */
struct bq_state {
    uint64_t charge_fraction, discharge_fraction, self_fraction; /* of the next count */
    uint32_t action_us; /* how long a pause the charge action would survive; 0 without one */
    uint32_t fast_us;   /* what is left of the action's first second */
    uint32_t blind_us;  /* until EDV is watched again after an overload */
    uint32_t button_us; /* until the display goes dark after a press */
    uint32_t sb_uv;
    uint16_t nac, dcr;
    uint16_t self_count;   /* self-discharge since full */
    uint16_t action_count; /* charge in this action, up to a valid charge */
    uint16_t fulls;
    uint8_t flags1, flags2, lmd, cpi, batid, octl, dmf, vts, temp_step;
    uint8_t cold;         /* below 0 C, and not yet past the hysteresis */
    uint8_t removed;      /* the battery is out, and its return will reset */
    uint8_t full_counted; /* no real discharge since the last full */
    uint8_t topped_up;    /* CPI has counted a charge near full */
    uint8_t balanced;     /* self-discharge takes just what the charge brings */
    uint8_t showing;      /* the current is one that wakes the display */
    uint8_t reserved[59];
};

/* Read `chip`, `straps` and `config`; `trim` may be set at any time. `state` is private. */
struct bq_gauge {
    const struct bq_chip *chip;
    struct bq_straps straps;
    struct bq_config config;
    struct bq_trim trim;
    struct bq_state state;
};

/* Powers on, at 25 C with no current. False, with nothing changed, if the straps are refused. */
bool bq_gauge_init(struct bq_gauge *gauge, const struct bq_chip *chip,
                   const struct bq_straps *straps);
/*
 * Follows `choices` from now on; resets keep them. False, with nothing changed, if the chip lacks
 * one of them.
 */
bool bq_gauge_choose(struct bq_gauge *gauge, const struct bq_choices *choices);
void bq_gauge_choices(const struct bq_gauge *gauge, struct bq_choices *choices);
/*
 * Holds `inputs` for `duration_us`, or up to and including the first moment with an event.
 * Returns the time that passed, which may be 0 only with an event, and stores that moment's
 * enum bq_event bits, or 0, in `events`.
 */
uint64_t bq_gauge_step(struct bq_gauge *gauge, const struct bq_inputs *inputs, uint64_t duration_us,
                       unsigned *events);
/* Holds `inputs` for the whole duration, and returns the bits of all events within it. */
unsigned bq_gauge_advance(struct bq_gauge *gauge, const struct bq_inputs *inputs,
                          uint64_t duration_us);
/* "valid_charge", "learned", "full", "edv", "edvf" or "reset", for one bit. */
const char *bq_event_name(enum bq_event event);

/* A read or write as DQ carries it. A write returns its enum bq_event bits. */
uint8_t bq_gauge_read(const struct bq_gauge *gauge, uint8_t address);
unsigned bq_gauge_write(struct bq_gauge *gauge, uint8_t address, uint8_t value);
void bq_gauge_registers(const struct bq_gauge *gauge, struct bq_registers *registers);
uint16_t bq_gauge_nac(const struct bq_gauge *gauge);
uint16_t bq_gauge_dcr(const struct bq_gauge *gauge);

/* A press of the button on DISP. It times out in the gauge's time. */
void bq_gauge_press(struct bq_gauge *gauge);
/* The chip's led_count segments, SEG1 first, as they are now. */
void bq_gauge_leds(const struct bq_gauge *gauge, enum bq_led leds[BQ_MAX_LEDS]);
/* True while the EMPTY pin, on a chip that has one, signals an empty battery. */
bool bq_gauge_empty(const struct bq_gauge *gauge);

/*
 * Takes over the registers of a chip in mid-life. What DQ cannot show is estimated: DCR is what
 * NAC lacks of full, and the fractions and the self-discharge count are 0.
 */
void bq_gauge_adopt(struct bq_gauge *gauge, const struct bq_registers *registers);

/*
 * The chip, straps, choices and whole state, without the trim, as versioned bytes that every later
 * release loads on any machine. Saving returns their number. Loading returns false, with nothing
 * changed, for bytes that are damaged or from a later release.
 */
size_t bq_gauge_save(const struct bq_gauge *gauge, uint8_t bytes[BQ_STATE_SIZE]);
bool bq_gauge_load(struct bq_gauge *gauge, const uint8_t *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
