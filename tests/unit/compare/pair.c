#include "tests/unit/compare/pair.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define SENSE_MOHM 5

void pair_start_strapped(struct pair *pair, const struct bq_chip *chip,
                         const struct bq_straps *straps)
{
    *pair = (struct pair){.compare = compare_new(), .temp_known = true, .next_read_us = INT64_MAX};
    ck_assert_ptr_nonnull(pair->compare);
    ck_assert(bq_gauge_init(&pair->emu, chip, straps));
    sim_chip_init(&pair->dut, &pair->emu);
    pair->report = compare_get_report(pair->compare);
    pair->inputs = (struct bq_inputs){.sb_uv = pair_sb_uv(pair, 0.5), .temp_mc = 25000};
    compare_set_allowances(pair->compare, &(struct compare_allowances){.chip_supply_v = 4.25});
    compare_set_sense_mohm(pair->compare, SENSE_MOHM);
    compare_start(pair->compare, &pair->emu, COMPARE_TOGETHER, 0);
}

void pair_start(struct pair *pair, int chip, const char *straps)
{
    struct bq_straps parsed;
    struct error error;

    ck_assert_int_eq(setup_parse_straps(bq_chip_at((size_t)chip), straps, &parsed, &error), 0);
    pair_start_strapped(pair, bq_chip_at((size_t)chip), &parsed);
}

void pair_fix(struct pair *pair, const char *points)
{
    struct open_points parsed;
    struct error error;

    ck_assert_int_eq(open_points_parse(&parsed, pair->emu.chip, points, &error), 0);
    open_points_apply(&parsed, &pair->emu);
    compare_start(pair->compare, &pair->emu, COMPARE_TOGETHER, pair->now_us);
}

void pair_end(struct pair *pair)
{
    compare_free(pair->compare);
}

void pair_poll(struct pair *pair, int64_t poll_us, int64_t register_us)
{
    pair->poll_us = poll_us;
    pair->register_us = register_us;
    pair->next_register = 0;
    pair->next_read_us = poll_us ? pair->now_us + poll_us : INT64_MAX;
}

void pair_set_errors(struct pair *pair, double gain_pct, double offset_uv, enum sim_fault fault)
{
    sim_chip_set_errors(
        &pair->dut,
        &(struct sim_chip_errors){.gain_pct = gain_pct, .offset_uv = offset_uv, .fault = fault});
}

static void read_one(struct pair *pair, enum bq_register_id id)
{
    pair->reading.registers.value[id] =
        sim_chip_read(&pair->dut, bq_chip_register(pair->emu.chip, id)->address);
    if (pair->reading.absent >> id & 1)
        pair->reading.registers.value[id] = 0;
    pair->reading.time_us[id] = pair->now_us;
}

/* The two bytes of a counter come from one settled read. */
static void read_register(struct pair *pair, const struct bq_register *reg)
{
    const struct bq_chip *chip = pair->emu.chip;

    for (size_t i = 0; i < chip->word_count; i++) {
        if (chip->words[i].low == reg->id)
            return;
        if (chip->words[i].high == reg->id)
            read_one(pair, chip->words[i].low);
    }
    read_one(pair, reg->id);
}

static void judge_pass(struct pair *pair)
{
    pair->latest = pair->reading;
    if (pair->in_gap)
        compare_withhold(pair->compare, "The inputs are missing.");
    else
        compare_judge(pair->compare, &pair->emu, &pair->reading);
    pair->verdicts[pair->report->verdict]++;
    if (pair->healthy && pair->report->verdict == COMPARE_DIVERGED)
        ck_abort_msg("%s at %.3f s: %s", pair->emu.chip->name, (double)pair->now_us / 1e6,
                     pair->report->explanation);
    if (pair->healthy && pair->report->health.state == HEALTH_FAULTY &&
        !(pair->may_lose_lmd && strstr(pair->report->health.text, "LMD is 0")))
        ck_abort_msg("%s at %.3f s: %s", pair->emu.chip->name, (double)pair->now_us / 1e6,
                     pair_faults(pair));
}

enum compare_verdict pair_judge(struct pair *pair)
{
    for (size_t i = 0; i < pair->emu.chip->register_count; i++)
        read_register(pair, &pair->emu.chip->registers[i]);
    judge_pass(pair);
    return pair->report->verdict;
}

static void poll(struct pair *pair)
{
    const struct bq_chip *chip = pair->emu.chip;

    if (!pair->register_us) {
        pair_judge(pair);
    } else if (pair->next_register < chip->register_count) {
        read_register(pair, &chip->registers[pair->next_register++]);
        pair->next_read_us += pair->register_us;
        return;
    } else {
        judge_pass(pair);
        pair->next_register = 0;
    }
    pair->next_read_us += pair->poll_us;
}

void pair_hold(struct pair *pair, int64_t duration_us)
{
    while (duration_us > 0) {
        const int64_t until_read_us = pair->next_read_us - pair->now_us;
        const int64_t step_us = duration_us < until_read_us ? duration_us : until_read_us;

        sim_chip_advance(&pair->dut, pair->at_chip ? pair->at_chip : &pair->inputs,
                         (uint64_t)step_us);
        if (pair->in_gap) {
            compare_skip(pair->compare, (uint64_t)step_us);
        } else {
            bq_gauge_advance(&pair->emu, &pair->inputs, (uint64_t)step_us);
            compare_advance(pair->compare, &pair->inputs, pair->temp_known, (uint64_t)step_us);
        }
        pair->now_us += step_us;
        duration_us -= step_us;
        if (pair->now_us == pair->next_read_us)
            poll(pair);
    }
}

int32_t pair_sr_uv(const struct pair *pair, double rate_c)
{
    const struct bq_config *config = &pair->emu.config;

    return (int32_t)lround(-pair->emu.chip->discharge_sign * rate_c * 1000 * config->pfc /
                           config->counts_per_mvh);
}

int32_t pair_sb_uv(const struct pair *pair, double level)
{
    const struct bq_chip *chip = pair->emu.chip;
    const double empty_v = chip->lithium ? 1.52 : chip->has_empty_pin ? 1.05 : 0.9;

    return (int32_t)lround(1e6 * (empty_v + 0.5 * level));
}

void pair_flow(struct pair *pair, double rate_c, double seconds)
{
    pair->inputs.sr_uv = pair_sr_uv(pair, rate_c);
    pair->inputs.sb_uv = pair_sb_uv(pair, 0.5);
    pair_hold(pair, SECONDS(seconds));
}

void pair_new_pack(const struct pair *pair, struct sim_pack *pack)
{
    const enum chemistry chemistry = pair->emu.chip->lithium ? CHEMISTRY_LI_ION : CHEMISTRY_NICD;
    const struct pack_wiring wiring = {SENSE_MOHM, 1};
    const double pfc_mah = pair->emu.config.pfc * setup_mah_per_count(&pair->emu.config, &wiring);

    sim_pack_init(pack, chemistry, sim_pack_capacity_for(chemistry, pfc_mah), 0);
}

void pair_run_pack(struct pair *pair, struct sim_pack *pack, double seconds)
{
    const struct pack_wiring wiring = {SENSE_MOHM, 1};

    for (int64_t left_us = SECONDS(seconds); left_us > 0;) {
        const struct sim_pack_sample sample = sim_pack_sample(pack);
        const int64_t step_us = sample.hold_us < left_us ? sample.hold_us : left_us;

        pair->inputs = (struct bq_inputs){setup_sr_uv(pair->emu.chip, &wiring, sample.current_ma),
                                          setup_sb_uv(pair->emu.chip, sample.cell_v),
                                          (int32_t)lround(sample.temp_c * 1000)};
        pair_hold(pair, step_us);
        sim_pack_advance(pack, step_us);
        left_us -= step_us;
    }
}

void pair_sync(struct pair *pair)
{
    /* On a real wire it takes the latest whole pass, which is already a little old. */
    if (!pair->register_us || pair->now_us - pair->latest.time_us[BQ_FLGS1] > SECONDS(4) ||
        pair->latest.time_us[BQ_FLGS1] == pair->latest.time_us[BQ_LMD]) {
        for (size_t i = 0; i < pair->emu.chip->register_count; i++)
            read_register(pair, &pair->emu.chip->registers[i]);
        pair->latest = pair->reading;
        pair->next_register = 0;
    }
    bq_gauge_adopt(&pair->emu, &pair->latest.registers);
    compare_start(pair->compare, &pair->emu, COMPARE_SYNCED, pair->now_us);
    /* The bench judges that same reading straight away, as one of this moment. */
    for (size_t id = 0; id < BQ_REGISTER_COUNT; id++)
        pair->latest.time_us[id] = pair->now_us;
    if (!pair->in_gap)
        compare_judge(pair->compare, &pair->emu, &pair->latest);
    ck_assert_msg(!pair->healthy || !pair->report->has_first, "%s", pair->report->explanation);
}

void pair_write_emu(struct pair *pair, uint8_t address, uint8_t value)
{
    bq_gauge_write(&pair->emu, address, value);
    compare_write(pair->compare, address, value);
}

void pair_write_both(struct pair *pair, uint8_t address, uint8_t value)
{
    sim_chip_write(&pair->dut, address, value);
    pair_write_emu(pair, address, value);
    /* A register that was read at this very moment is read again. */
    pair->next_register = 0;
}

void pair_reset_both(struct pair *pair)
{
    const struct bq_chip *chip = pair->emu.chip;

    for (size_t i = 0; i < chip->reset_write_count; i++)
        pair_write_both(pair, chip->reset_writes[i].address, chip->reset_writes[i].value);
    compare_start(pair->compare, &pair->emu, COMPARE_RESET, pair->now_us);
}

unsigned pair_checks(const struct pair *pair, enum health_state state)
{
    unsigned checks = 0;

    for (unsigned check = 0; check < HEALTH_CHECK_COUNT; check++)
        checks |= (unsigned)(pair->report->health.checks[check].state == state) << check;
    return checks;
}

const char *pair_faults(const struct pair *pair)
{
    static char text[HEALTH_CHECK_COUNT * (HEALTH_TEXT_SIZE + 32)];
    int length = snprintf(text, sizeof(text), "%s", health_state_name(pair->report->health.state));

    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        if (pair->report->health.checks[check].state == HEALTH_FAULTY)
            length += snprintf(text + length, sizeof(text) - (size_t)length, " [%s] %s",
                               health_check_name(check), pair->report->health.checks[check].text);
    return text;
}

const struct compare_row *pair_row(const struct pair *pair, const char *name)
{
    for (unsigned i = 0; i < pair->report->row_count; i++)
        if (strcmp(pair->report->rows[i].name, name) == 0)
            return &pair->report->rows[i];
    ck_abort_msg("there is no row %s", name);
    return NULL;
}
