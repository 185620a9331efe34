#include "lib/replay/judge.h"

#include <math.h>

#include "lib/replay/between.h"
#include "lib/replay/fresh.h"
#include "lib/replay/outside.h"
#include "lib/setup/registers.h"

#define GLIMPSE_US                                                                                 \
    INT64_C(1000)            /* of a row's own inputs, which the chip had seen when it was read */
#define GATHERING_US 5000000 /* for a logger that reads one register a row */
#define MOST_TIMING_S 5.0    /* that the comparison can allow for */
#define STEADY_ROWS 3        /* between leaps, for the chip to be let place them */
#define PROGRESS_ROWS 4096
#define JOIN_US                                                                                    \
    INT64_C(86400000000)   /* stands for any time: the comparison bridges none so long             \
                            */
#define LEAST_CELL_V 0.3   /* below this, a logger's lead is off or the cells are out */
#define RETURN_US 10000000 /* for a chip to reset once its cells are back */
#define TEMP_LASTS_US 60000000

struct hearing {
    struct judge *judge;
    struct compare *compare;
    struct logfile_row open; /* whose end is not known yet */
    struct logfile_registers open_chip;
    struct logfile_registers last; /* each register as it was last read */
    int last_emu_nac;              /* when `last` was */
    int64_t gathering_us;          /* the first sync waits until then for every register */
    int64_t excused_us;            /* until then, a leap in a register is the run's own doing */
    int64_t read_us;               /* when every register was last read */
    int64_t joins_us;              /* by which the rows' times are put off */
    int64_t maybe_out_us;          /* until then, a reset may come of the cells' removal */
    int64_t temp_us;               /* of the last temperature */
    double temp_c;
    int64_t steady_rows, voltages;
    bool exported, synced, swung;
    bool blind; /* the chip did not see these inputs */
};

static uint32_t readable(const struct bq_chip *chip)
{
    uint32_t mask = 0;

    for (int i = 0; i < chip->register_count; i++)
        mask |= (uint32_t)chip->registers[i].readable << chip->registers[i].id;
    return mask;
}

static int check_chip(const struct bq_chip *chip, uint32_t present, struct error *error)
{
    const uint32_t foreign = present & ~readable(chip);

    for (size_t i = 0; foreign && bq_chip_at(i); i++)
        if (!(present & ~readable(bq_chip_at(i))))
            return error_set(error, "the log has %s, which a %s lacks and a %s has; give --chip",
                             bq_chip_register(bq_chip_at(i), __builtin_ctz(foreign))->name,
                             chip->name, bq_chip_at(i)->name);
    return foreign ? error_set(error, "no one chip has all the registers of this log") : 0;
}

static void advance(struct hearing *hearing, const struct logfile_row *row, int64_t duration_us)
{
    struct replay *replay = &hearing->judge->replay;
    struct bq_inputs inputs = replay_inputs(replay, row);
    const bool temp_known = !isnan(row->temp_c) || hearing->judge->temp_given;

    bq_gauge_advance(&replay->gauge, &inputs, (uint64_t)duration_us);
    if (isnan(row->voltage_v))
        inputs.sb_uv = COMPARE_SB_UNKNOWN;
    compare_advance(hearing->compare, &inputs, temp_known, (uint64_t)duration_us);
    hearing->judge->temp_known |= temp_known;
}

static void advance_in_turns(struct hearing *hearing, const struct between *between,
                             int64_t left_us)
{
    for (int chops = between->chops; chops > 0; chops--) {
        const int64_t period_us = left_us / chops;
        const int64_t other_us = llround((double)period_us * between->other_share);

        advance(hearing, &between->before, period_us - other_us);
        advance(hearing, &between->other, other_us);
        left_us -= period_us;
    }
}

static void live_until(struct hearing *hearing, const struct logfile_row *row,
                       const struct logfile_registers *chip)
{
    struct judge *judge = hearing->judge;
    struct between between = {.before = hearing->open, .after = *row};
    const int64_t duration_us = row->time_us - hearing->open.time_us;
    bool known = !hearing->open.gap && !chip->joined;

    if (known && hearing->exported) {
        between_by_mean(&between, &judge->replay, &hearing->open_chip, chip, hearing->swung);
        if (duration_us > 0)
            hearing->swung = between_swings(&hearing->open_chip);
    } else if (known && !judge->exact && (double)duration_us > MOST_TIMING_S * 1e6) {
        const bool leaps = between_leaps(&between, &judge->replay);

        known = !leaps || (hearing->steady_rows >= STEADY_ROWS &&
                           between_by_count(&between, &judge->replay, &hearing->open_chip, chip));
        hearing->steady_rows = leaps ? 0 : hearing->steady_rows + 1;
        judge->unknown_us += known ? 0 : duration_us;
    }
    if (!known) {
        compare_skip(hearing->compare, (uint64_t)duration_us);
        return;
    }
    if (between.after_us < GLIMPSE_US && !row->gap && duration_us > 2 * GLIMPSE_US)
        between.after_us = GLIMPSE_US;
    if (between.chops)
        advance_in_turns(hearing, &between, duration_us - between.after_us);
    else
        advance(hearing, &between.before, duration_us - between.after_us);
    if (between.after_us)
        advance(hearing, &between.after, between.after_us);
}

static void allow_timing(struct hearing *hearing, int64_t step_us)
{
    struct judge *judge = hearing->judge;
    double timing_s = fmin(ceil((double)step_us / 1e6), MOST_TIMING_S);

    if (hearing->exported)
        timing_s = judge->chip_simulated ? 0 : COMPARE_INSTANTS_TIMING_S;
    if (judge->instants)
        timing_s = fmax(timing_s, COMPARE_INSTANTS_TIMING_S);
    if (timing_s > judge->allowances.timing_s) {
        judge->allowances.timing_s = timing_s;
        compare_set_allowances(hearing->compare, &judge->allowances);
    }
}

/* Without the option, PPD and PPU say how the chip is strapped. */
static void take_straps(struct replay *replay, const struct logfile_registers *chip)
{
    const struct bq_registers *read = &chip->registers;
    const struct open_points points = open_points_of(&replay->gauge);
    struct bq_straps straps = replay->gauge.straps;

    if (!replay->wishes.straps && chip->present >> BQ_PPD & chip->present >> BQ_PPU & 1 &&
        bq_chip_decode_straps(replay->gauge.chip, read->value[BQ_PPD], read->value[BQ_PPU],
                              &straps) &&
        bq_gauge_init(&replay->gauge, replay->gauge.chip, &straps))
        open_points_apply(&points, &replay->gauge);
}

static void synchronize(struct hearing *hearing, const struct logfile_row *row)
{
    struct judge *judge = hearing->judge;
    struct bq_gauge *gauge = &judge->replay.gauge;
    enum compare_origin origin = COMPARE_SYNCED;
    struct bq_registers registers;
    struct bq_gauge fresh;

    if (!hearing->exported)
        take_straps(&judge->replay, &hearing->last);
    bq_gauge_registers(gauge, &registers);
    for (int id = 0; id < BQ_REGISTER_COUNT; id++)
        if (hearing->last.present >> id & 1)
            registers.value[id] = hearing->last.registers.value[id];
    bq_gauge_adopt(gauge, &registers);
    /* All is known of a simulated chip that the run had just powered on. */
    if (row->setup && judge->chip_simulated && outside_reset(gauge, &registers, &fresh) &&
        !outside_synced(&row->setup->gauge) && bq_gauge_dcr(&row->setup->gauge) == 0) {
        *gauge = fresh;
        origin = COMPARE_TOGETHER;
    }
    compare_start(hearing->compare, gauge, origin, row->time_us);
    judge->sync_line = row->line;
    hearing->synced = true;
}

/* The run's emulation was changed from outside, and its chip perhaps with it. */
static void note_recorded(struct hearing *hearing, const struct logfile_row *row)
{
    struct judge *judge = hearing->judge;
    const struct logfile_setup *setup = row->setup;

    judge->replay.simulated |= setup->simulated;
    judge->chip_simulated |= setup->chip_simulated;
    judge->instants |= setup->instants;
    judge->samples_lost = setup->samples_lost;
    hearing->blind = setup->simulated && !setup->chip_simulated;
    hearing->excused_us = row->time_us + (setup->chip_simulated ? 0 : GATHERING_US);
    hearing->synced &= !outside_synced(&setup->gauge);
}

static void follow_run(struct hearing *hearing, const struct bq_registers *found, int64_t now_us)
{
    struct bq_gauge *gauge = &hearing->judge->replay.gauge, fresh;
    struct bq_registers expected = hearing->last.registers;
    const int nac = registers_nac(&expected) + bq_gauge_nac(gauge) - hearing->last_emu_nac;
    struct bq_write writes[BQ_REGISTER_COUNT];
    size_t count;

    expected.value[BQ_NACH] = (uint8_t)(nac < 0 ? 0 : nac > UINT16_MAX ? UINT8_MAX : nac >> 8);
    expected.value[BQ_NACL] = (uint8_t)(nac < 0 ? 0 : nac);
    if (!outside_reset(gauge, &expected, &fresh) && outside_reset(gauge, found, &fresh)) {
        *gauge = fresh;
        compare_start(hearing->compare, gauge, COMPARE_RESET, now_us);
        return;
    }
    count = outside_writes(gauge->chip, &expected, found, writes);
    for (size_t i = 0; i < count; i++) {
        bq_gauge_write(gauge, writes[i].address, writes[i].value);
        compare_write(hearing->compare, writes[i].address, writes[i].value);
    }
}

/* With no voltage to show that the cells stayed in, a reset is no fault. */
static void excuse_reset(struct hearing *hearing, const struct logfile_registers *chip)
{
    struct judge *judge = hearing->judge;

    if (!outside_reset_between(&judge->replay.gauge, &hearing->last, chip))
        return;
    judge->was_reset = true;
    compare_note_one_side(hearing->compare,
                          bq_chip_register(judge->replay.gauge.chip, BQ_NACH)->address);
}

static void take_reading(struct hearing *hearing, const struct logfile_row *row,
                         const struct logfile_registers *chip)
{
    struct judge *judge = hearing->judge;
    struct compare_reading reading = {.registers = chip->registers, .absent = ~chip->present};

    if (hearing->synced && row->time_us <= hearing->excused_us)
        follow_run(hearing, &chip->registers, row->time_us);
    else if (hearing->synced && hearing->read_us <= hearing->maybe_out_us)
        excuse_reset(hearing, chip);
    if (chip->present == chip->columns)
        hearing->read_us = row->time_us;
    if (!hearing->last.present)
        hearing->gathering_us = row->time_us + GATHERING_US;
    for (int id = 0; id < BQ_REGISTER_COUNT; id++) {
        reading.time_us[id] = row->time_us;
        if (chip->present >> id & 1)
            hearing->last.registers.value[id] = chip->registers.value[id];
    }
    hearing->last.present |= chip->present;
    if (!hearing->synced &&
        (hearing->last.present == chip->columns || row->time_us >= hearing->gathering_us))
        synchronize(hearing, row);
    hearing->last_emu_nac = bq_gauge_nac(&judge->replay.gauge);
    if (!hearing->synced)
        return;
    judge->readings++;
    if (row->gap || hearing->blind)
        compare_judge_alone(hearing->compare, &reading, row->time_us);
    else
        compare_judge(hearing->compare, &judge->replay.gauge, &reading);
}

static int begin(struct hearing *hearing, const struct logfile_row *first,
                 const struct logfile_registers *chip, struct error *error)
{
    struct judge *judge = hearing->judge;
    struct replay *replay = &judge->replay;

    if (replay_begin(replay, first, error) < 0 ||
        check_chip(replay->gauge.chip, chip->columns, error) < 0)
        return -1;
    hearing->exported = first->setup;
    judge->exact |= hearing->exported;
    judge->allowances.timing_s = 0;
    compare_set_allowances(hearing->compare, &judge->allowances);
    compare_set_sense_mohm(hearing->compare, replay->pack.sense_mohm);
    return 0;
}

/* Makes of a row what is known. */
static void vet(struct hearing *hearing, struct logfile_row *row,
                const struct logfile_registers *chip)
{
    struct judge *judge = hearing->judge;

    hearing->joins_us += chip->joined && hearing->joins_us < INT64_MAX / 4 ? JOIN_US : 0;
    row->time_us += hearing->joins_us;
    if (row->voltage_v > 0)
        judge->volts += (row->voltage_v - judge->volts) / (double)++hearing->voltages;
    if (!hearing->exported && row->voltage_v < LEAST_CELL_V * judge->replay.pack.cells)
        row->voltage_v = NAN;
    if (isnan(row->voltage_v) && !row->gap) {
        judge->no_voltage_rows++;
        hearing->maybe_out_us = row->time_us + RETURN_US;
    }
    /* The last temperature will do for counting, though not to hold the chip's own against. */
    if (!isnan(row->temp_c)) {
        hearing->temp_c = row->temp_c;
        hearing->temp_us = row->time_us;
    } else if (!(chip->columns >> BQ_TMPGG & 1) &&
               row->time_us <= hearing->temp_us + TEMP_LASTS_US) {
        row->temp_c = hearing->temp_c;
    }
}

static int hear(struct hearing *hearing, struct logfile *log, struct fresh *fresh,
                struct error *error)
{
    struct judge *judge = hearing->judge;
    struct logfile_registers registers;
    const struct logfile_registers *chip = &registers;
    struct logfile_row row;
    int status;

    while ((status = fresh_next(fresh, &row, &registers, error)) > 0) {
        if (judge->rows++ == 0 && begin(hearing, &row, chip, error) < 0)
            return -1;
        vet(hearing, &row, chip);
        if (hearing->synced) {
            allow_timing(hearing, chip->joined ? 0 : row.time_us - hearing->open.time_us);
            live_until(hearing, &row, chip);
        }
        if (row.setup)
            note_recorded(hearing, &row);
        if (chip->present)
            take_reading(hearing, &row, chip);
        hearing->open = row;
        hearing->open_chip = *chip;
        if (judge->progress && judge->rows % PROGRESS_ROWS == 0)
            judge->progress(judge, logfile_bytes_read(log));
    }
    judge->duration_us = hearing->open.time_us - hearing->joins_us;
    judge->repeats = fresh_repeats(fresh);
    judge->judged = hearing->last.present;
    return status;
}

int judge_run(struct judge *judge, struct logfile *log, struct error *error)
{
    struct hearing hearing = {.judge = judge,
                              .compare = compare_new(),
                              .excused_us = -1,
                              .maybe_out_us = -1,
                              .temp_c = NAN,
                              .steady_rows = STEADY_ROWS};
    struct fresh *fresh = fresh_new(log, judge->poll_s);
    const int status =
        hearing.compare && fresh ? hear(&hearing, log, fresh, error) : error_no_memory(error);

    if (status == 0) {
        judge->report = *compare_get_report(hearing.compare);
        judge->blind = hearing.blind;
    }
    fresh_free(fresh);
    compare_free(hearing.compare);
    return status;
}
