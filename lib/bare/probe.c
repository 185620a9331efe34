#include "lib/bare/probe.h"

#include <math.h>

#include "gauge/tolerances.h"

/* With the largest offset, this is still inside the narrowest dead band. */
#define REST_UV 40
#define REST_TRIES 6
#define GAP_TRIES 4
/* Quick, yet the moment of a change is good to some 25 counts. */
#define BRISK_COUNTS_PER_S 60
/* A discharge is slower, to stay out of the bands that count much more. */
#define BRISK(direction) ((direction) == CHARGE ? BRISK_COUNTS_PER_S : BRISK_COUNTS_PER_S / 2.0)
#define MOST_SR_UV 290000.0
#define UVS_PER_MVH 3.6e6

static void note(struct probe *probe, int result)
{
    probe->failed |= result < 0;
}

struct probe_look probe_look(struct probe *probe)
{
    struct probe_look look = probe->ops->look(probe->context);

    look.sr_uv *= probe->chip->discharge_sign;
    look.sr_uvs *= probe->chip->discharge_sign;
    return look;
}

double probe_time_s(struct probe *probe)
{
    return probe_look(probe).time_s;
}

bool probe_again(struct probe *probe, struct probe_tries *tries)
{
    const struct probe_look now = probe_look(probe);

    if (tries->count && (now.gap_s == tries->gap_s || probe->failed))
        return false;
    tries->spoiled = tries->count == GAP_TRIES ||
                     (tries->count && 2 * now.time_s - tries->began_s > probe->deadline_s);
    tries->count++;
    tries->began_s = now.time_s;
    tries->gap_s = now.gap_s;
    return !tries->spoiled;
}

void probe_wait(struct probe *probe, double seconds)
{
    if (!probe->failed && seconds > 0)
        note(probe, probe->ops->wait(probe->context, seconds));
}

void probe_wait_until(struct probe *probe, double time_s)
{
    probe_wait(probe, time_s - probe_time_s(probe));
}

double probe_wait_mean_uv(struct probe *probe, double seconds)
{
    const struct probe_look from = probe_look(probe);
    struct probe_look to;

    probe_wait(probe, seconds);
    to = probe_look(probe);
    return to.time_s > from.time_s ? (to.sr_uvs - from.sr_uvs) / (to.time_s - from.time_s)
                                   : to.sr_uv;
}

/* ---- The bus ---- */

static int read_at(struct probe *probe, uint8_t address, bool may_be_silent)
{
    int value = 0;

    if (!probe->failed)
        note(probe, probe->ops->read(probe->context, address, may_be_silent, &value));
    return probe->failed ? 0 : value;
}

int probe_read(struct probe *probe, enum bq_register_id id)
{
    const struct bq_register *reg = bq_chip_register(probe->chip, id);

    return read_at(probe, reg->address, false) & reg->used_mask;
}

int probe_read_address(struct probe *probe, uint8_t address)
{
    return read_at(probe, address, true);
}

int probe_read_word(struct probe *probe, enum bq_register_id high)
{
    const struct bq_word *word = probe->chip->words;
    int value = 0;

    while (word->high != high)
        word++;
    if (!probe->failed)
        note(probe, probe->ops->read_word(probe->context, word, &value));
    return probe->failed ? 0 : value;
}

bool probe_flag(struct probe *probe, unsigned flags1_bit)
{
    return probe_read(probe, BQ_FLGS1) & flags1_bit;
}

void probe_write(struct probe *probe, enum bq_register_id id, unsigned value)
{
    if (!probe->failed)
        note(probe, probe->ops->write(probe->context, bq_chip_register(probe->chip, id)->address,
                                      (uint8_t)value));
}

void probe_reset(struct probe *probe)
{
    if (!probe->failed)
        note(probe, probe->ops->reset(probe->context));
}

const char *probe_misfit(struct probe *probe)
{
    struct bq_read reads[BQ_REGISTER_COUNT];
    const struct bq_chip *chip = probe->chip;
    const char *reason;
    size_t count = 0;

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++) {
        const int value = reg->readable ? probe_read_address(probe, reg->address) : 0;

        if (value == PROBE_SILENT)
            return "One of its registers does not answer.";
        if (reg->readable)
            reads[count++] = (struct bq_read){reg->address, (uint8_t)value};
    }
    return bq_chip_fit(chip, &probe->straps, reads, count, &reason) == BQ_FIT_NO ? reason : NULL;
}

/* ---- The pins ---- */

static void set(struct probe *probe, double discharge_uv, double sb_uv)
{
    probe->changed_s = probe_time_s(probe);
    probe->asked_uv = discharge_uv;
    probe->asked_sb_uv = sb_uv;
    if (!probe->failed)
        note(probe,
             probe->ops->set(probe->context, discharge_uv * probe->chip->discharge_sign, sb_uv));
}

void probe_set_sr(struct probe *probe, double discharge_uv)
{
    set(probe, discharge_uv, probe->asked_sb_uv);
}

bool probe_rest(struct probe *probe)
{
    int tries = 0;

    do
        probe_set_sr(probe, 0);
    while (fabs(probe_look(probe).sr_uv) > REST_UV && ++tries < REST_TRIES);
    return tries == 0;
}

void probe_set_sb(struct probe *probe, double sb_uv)
{
    probe->asked_sb_uv = sb_uv;
    probe_rest(probe);
    probe_wait(probe, PROBE_NOTICE_S);
}

double probe_healthy_sb_uv(const struct probe *probe)
{
    return probe->chip->lithium ? 2100000 : 1750000;
}

double probe_empty_sb_uv(const struct probe *probe)
{
    const struct bq_rules *rules = probe->chip->rules;

    return 0.85 * (bqi_edv_uv(rules, rules->reset_vts) - rules->edvf_gap_uv);
}

double probe_most_uv(const struct probe *probe, enum direction direction)
{
    const bool positive = direction * probe->chip->discharge_sign > 0;

    return fmin(MOST_SR_UV, 0.98 * (positive ? probe->most_sr_uv : -probe->least_sr_uv));
}

/* ---- Moves ---- */

/* Never, even for a moment, with NAC written above LMD. */
static void write_charge(struct probe *probe, unsigned lmd, unsigned nach)
{
    if (nach <= (unsigned)probe_read(probe, BQ_LMD)) {
        probe_write(probe, BQ_NACH, nach);
        probe_write(probe, BQ_LMD, lmd);
        return;
    }
    probe_write(probe, BQ_LMD, lmd);
    if (nach <= (unsigned)probe_read(probe, BQ_LMD) || !probe->chip->rules->nac_within_lmd)
        probe_write(probe, BQ_NACH, nach);
}

static void write_if_other(struct probe *probe, enum bq_register_id id, uint8_t value)
{
    if (bq_chip_register(probe->chip, id) && probe_read(probe, id) != value)
        probe_write(probe, id, value);
}

static void come_to_rest(struct probe *probe)
{
    if (probe->asked_sb_uv != probe_healthy_sb_uv(probe))
        probe_set_sb(probe, probe_healthy_sb_uv(probe));
    else if (probe->asked_uv != 0)
        probe_rest(probe);
}

static void read_temp_step(struct probe *probe)
{
    probe->temp_step =
        (unsigned)bqi_clamp(probe_read(probe, BQ_TMPGG) >> TMPGG_TMP_SHIFT, 0, STEP_COUNT - 1);
}

void probe_start(struct probe *probe, unsigned lmd, unsigned nach)
{
    const struct bq_rules *rules = probe->chip->rules;

    come_to_rest(probe);
    write_if_other(probe, BQ_VTS, rules->reset_vts);
    write_if_other(probe, BQ_DMF, rules->reset_dmf);
    probe_reset(probe);
    write_charge(probe, lmd, nach);
    probe->written_lmd = (int)lmd;
    read_temp_step(probe);
}

void probe_start_full(struct probe *probe, unsigned lmd)
{
    probe_start(probe, lmd, lmd);
    probe_move(probe, CHARGE, PROBE_VALID_COUNTS);
}

double probe_counts_per_uvs(const struct probe *probe, enum direction direction)
{
    const struct bq_rules *rules = probe->chip->rules;
    const unsigned factor = direction == CHARGE ? rules->fast_factor[probe->temp_step]
                                                : bqi_discharge_factor(rules, 0, probe->temp_step);

    return probe->config.counts_per_mvh / UVS_PER_MVH * factor / FACTOR_ONE;
}

double probe_brisk_counts_per_s(const struct probe *probe)
{
    return fmin(BRISK(DISCHARGE),
                fmin(probe_most_uv(probe, CHARGE) * probe_counts_per_uvs(probe, CHARGE),
                     probe_most_uv(probe, DISCHARGE) * probe_counts_per_uvs(probe, DISCHARGE)));
}

void probe_flow(struct probe *probe, enum direction direction, double counts)
{
    const double per_uvs = probe_counts_per_uvs(probe, direction);
    const double size_uv = fmin(BRISK(direction) / per_uvs, probe_most_uv(probe, direction));

    probe_set_sr(probe, direction * size_uv);
    probe_wait_until(probe, probe->changed_s + counts / per_uvs / size_uv);
}

double probe_move(struct probe *probe, enum direction direction, double counts)
{
    const double from_uvs = probe_look(probe).sr_uvs;

    probe_flow(probe, direction, counts);
    probe_rest(probe);
    return direction * (probe_look(probe).sr_uvs - from_uvs) *
           probe_counts_per_uvs(probe, direction);
}

double probe_self_count_s(const struct probe *probe, unsigned nac)
{
    const double per_day =
        nac * bqi_self_weight(probe->temp_step) / 4.0 * (1 - LIMIT_SELF_DISCHARGE_PCT / 100);

    return probe->config.self_discharge_days ? 86400.0 * probe->config.self_discharge_days / per_day
                                             : INFINITY;
}

/* ---- Before and after ---- */

static const enum bq_register_id kept[] = {BQ_LMD, BQ_NACH, BQ_BATID, BQ_DMF, BQ_VTS};

void probe_begin(struct probe *probe)
{
    bq_chip_configure(probe->chip, &probe->straps, &probe->config);
    probe->deadline_s = INFINITY;
    /* Before SB moves, since its return can reset the chip. */
    for (size_t i = 0; i < BQ_LENGTH(kept); i++)
        if (bq_chip_register(probe->chip, kept[i]))
            probe->before.value[kept[i]] = (uint8_t)probe_read(probe, kept[i]);
    probe_set_sb(probe, probe_healthy_sb_uv(probe));
    read_temp_step(probe);
}

bool probe_end(struct probe *probe)
{
    const uint8_t *before = probe->before.value;
    const bool failed = probe->failed;
    bool restored;

    come_to_rest(probe);
    /* A stimulus that has failed is at rest, and the wire may still work. */
    probe->failed = false;
    probe_reset(probe);
    write_charge(probe, before[BQ_LMD],
                 before[BQ_NACH] < before[BQ_LMD] ? before[BQ_NACH] : before[BQ_LMD]);
    write_if_other(probe, BQ_BATID, before[BQ_BATID]);
    write_if_other(probe, BQ_VTS, before[BQ_VTS]);
    if (before[BQ_DMF])
        write_if_other(probe, BQ_DMF, before[BQ_DMF]);
    restored = probe_read(probe, BQ_LMD) == before[BQ_LMD] && !probe->failed;
    probe->failed = failed;
    return restored;
}
