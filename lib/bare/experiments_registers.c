/* Experiments on writes, resets, and what registers read. */
#include <math.h>

#include "lib/bare/experiments.h"

#define SOME_LMD 8 /* no strap's */
#define LAST_ADDRESS 0x7F

struct observation try_nach_write(struct probe *probe)
{
    probe_start_full(probe, SOME_LMD);
    probe_move(probe, DISCHARGE, 20);
    if (!probe_flag(probe, FLGS1_VDQ))
        return observed(NO_CHOICE, "A discharge from full did not set VDQ.");
    probe_write(probe, BQ_NACH, SOME_LMD / 2);
    if (probe_read(probe, BQ_NACH) != SOME_LMD / 2)
        return observed(NO_CHOICE, "NACH did not keep what was written.");
    if (probe_flag(probe, FLGS1_VDQ))
        return observed(NACH_WRITE_KEEPS_VDQ, "VDQ outlasted a write to NACH.");
    return observed(0, "A write to NACH cleared VDQ.");
}

struct observation try_rst_needs(struct probe *probe)
{
    const int pfc = probe->config.pfc >> 8;
    int alone, after_zero;

    probe_start(probe, SOME_LMD, 1);
    probe_write(probe, BQ_RST, RST_RESET);
    alone = probe_read(probe, BQ_LMD);
    probe_write(probe, BQ_LMD, SOME_LMD);
    probe_reset(probe);
    after_zero = probe_read(probe, BQ_LMD);
    return observed(
        after_zero != pfc   ? NO_CHOICE
        : alone == SOME_LMD ? 0
        : alone == pfc      ? RST_NEEDS_NOTHING
                            : NO_CHOICE,
        "RST left an LMD of %02Xh at %02Xh, and one of 00h at %02Xh; the straps give %02Xh.",
        SOME_LMD, alone, after_zero, pfc);
}

struct observation try_rst_extras(struct probe *probe)
{
    const struct bq_register *reg = bq_chip_register(probe->chip, BQ_DMF);
    int fresh = 0, before, after;

    probe_start(probe, SOME_LMD, SOME_LMD);
    reg = reg ? reg : bq_chip_register(probe->chip, BQ_VTS);
    if (reg) {
        fresh = probe_read(probe, reg->id);
        probe_write(probe, reg->id, (unsigned)fresh - 8);
    } else {
        reg = bq_chip_register(probe->chip, BQ_FULCNT);
        for (int full = 0; full <= FULLS_PER_FULCNT && !probe_read(probe, BQ_FULCNT); full++) {
            probe_flow(probe, DISCHARGE, 20);
            probe_flow(probe, CHARGE, PROBE_VALID_COUNTS);
        }
        probe_rest(probe);
    }
    before = probe_read(probe, reg->id);
    probe_reset(probe);
    after = probe_read(probe, reg->id);
    if (probe_read(probe, BQ_LMD) == SOME_LMD)
        return observed(NO_CHOICE, "The reset sequence did not reset the chip.");
    return observed(before == fresh   ? NO_CHOICE
                    : after == fresh  ? 0
                    : after == before ? RST_EXTRAS_KEPT
                                      : NO_CHOICE,
                    "%s was %02Xh before a reset, and %02Xh after it.", reg->name, before, after);
}

/* Which of 0 and 1 a set of bits has been seen at. */
struct levels {
    bool zero, one;
};

static void see_levels(struct levels *levels, int value, int mask)
{
    levels->zero |= (~value & mask) != 0;
    levels->one |= (value & mask) != 0;
}

static int choice_of(struct levels levels)
{
    return levels.zero == levels.one ? NO_CHOICE : levels.one ? READS_ONES : 0;
}

static const char *words_for(struct levels levels)
{
    return levels.zero == levels.one ? "some 0 and some 1; the trace has each"
           : levels.one              ? "all 1"
                                     : "all 0";
}

struct observation try_unused_bits(struct probe *probe)
{
    const struct bq_chip *chip = probe->chip;
    struct levels levels = {0};

    probe_start(probe, SOME_LMD, SOME_LMD / 2);
    for (int direction = CHARGE; direction <= DISCHARGE; direction++) {
        probe_set_sr(probe, direction * 10000);
        probe_wait(probe, PROBE_NOTICE_S);
        for (const struct bq_register *reg = chip->registers;
             reg < chip->registers + chip->register_count; reg++) {
            const int value = reg->readable ? probe_read_address(probe, reg->address) : 0;

            if (value == PROBE_SILENT)
                return observed(NO_CHOICE, "%s gave no reply.", reg->name);
            see_levels(&levels, value, reg->readable ? (uint8_t)~reg->used_mask : 0);
        }
    }
    return observed(choice_of(levels),
                    "In charge, at rest and in discharge, the unused bits read %s.",
                    words_for(levels));
}

struct observation try_unknown_addresses(struct probe *probe)
{
    struct levels levels = {0};
    int silent = 0, count = 0;

    probe_start(probe, SOME_LMD, SOME_LMD / 2);
    for (uint8_t address = 0; address <= LAST_ADDRESS; address++) {
        const struct bq_register *reg = bq_chip_register_at(probe->chip, address);
        int value;

        if (reg && reg->readable)
            continue;
        value = probe_read_address(probe, address);
        count++;
        silent += value == PROBE_SILENT;
        see_levels(&levels, value, value == PROBE_SILENT ? 0 : UINT8_MAX);
    }
    if (silent)
        return observed(NO_CHOICE, "Of %d such addresses, %d gave no reply; the trace has each.",
                        count, silent);
    return observed(choice_of(levels), "The bits of %d such addresses read %s.", count,
                    words_for(levels));
}

/* With a tiny LMD, a discharge that hardly moves NAC is past 0.5 C, where CAC is divided. */
struct observation try_cac_rounds(struct probe *probe)
{
    enum { ENOUGH = 4, MOST_LOOKS = 150 };
    const struct bq_rules *rules = probe->chip->rules;
    const struct bq_anode *anode = probe->config.graphite ? rules->graphite : rules->coke;
    int telling = 0, votes[2] = {0}, last = -1;

    probe_start(probe, 3, 3);
    probe_set_sr(probe, DISCHARGE * fmax(600, 0.4 / probe_counts_per_uvs(probe, DISCHARGE)));
    probe_wait(probe, PROBE_NOTICE_S);
    for (int look = 0; look < MOST_LOOKS && telling < ENOUGH && !probe->failed; look++) {
        const int nac = probe_read_word(probe, BQ_NACH), cac = probe_read_word(probe, BQ_CACH);
        const double exact = (double)nac * FACTOR_ONE * FACTOR_ONE /
                             (anode->rate_factor * anode->temp_factor[probe->temp_step]);

        if (probe_read(probe, BQ_NACL) == (nac & UINT8_MAX) && nac != last) {
            if (cac != floor(exact) && cac != round(exact))
                return observed(NO_CHOICE,
                                "With NAC at %d, CAC read %d where its factors give %.2f.", nac,
                                cac, exact);
            if (floor(exact) != round(exact)) {
                votes[cac == round(exact)]++;
                telling++;
            }
            last = nac;
        }
        probe_wait(probe, 0.5);
    }
    return observed(
        votes[0] == ENOUGH   ? 0
        : votes[1] == ENOUGH ? CAC_ROUNDS_NEAREST
                             : NO_CHOICE,
        "With half a count or more left over, CAC was rounded down %d times, and up %d times.",
        votes[0], votes[1]);
}

struct observation try_sae_voltage(struct probe *probe)
{
    enum { WITHIN_UV = 45000 };
    const struct bq_rules *rules = probe->chip->rules;
    const double edv_uv = bqi_edv_uv(rules, rules->reset_vts);
    double sb_uv[2] = {probe_healthy_sb_uv(probe), edv_uv + 250000}, used_uv[2];
    bool mean = true, present = true;

    probe_start(probe, UINT8_MAX, 0xF0);
    for (int i = 0; i < 2; i++) {
        probe_set_sb(probe, sb_uv[i]);
        sb_uv[i] = probe_look(probe).sb_uv;
        used_uv[i] = (double)SB_SCALE_UV * probe_read_word(probe, BQ_SAEH);
        used_uv[i] /= fmax(probe_read_word(probe, BQ_CACH), 1);
        mean &= fabs(used_uv[i] - (sb_uv[i] + edv_uv) / 2) < WITHIN_UV;
        present &= fabs(used_uv[i] - sb_uv[i]) < WITHIN_UV;
    }
    return observed(
        mean      ? 0
        : present ? SAE_VOLTAGE_PRESENT
                  : NO_CHOICE,
        "SAE over CAC, times 2.4 V, was %.3f V with SB at %.3f V, and %.3f V at %.3f V.",
        used_uv[0] / 1e6, sb_uv[0] / 1e6, used_uv[1] / 1e6, sb_uv[1] / 1e6);
}

struct observation try_gg_from(struct probe *probe)
{
    enum { LMD = 2, COUNTS_PER_SIXTEENTH = LMD * 256 / 16 };
    int cac, gg, whole, high;

    probe_start(probe, LMD, LMD);
    probe_move(probe, DISCHARGE, 100);
    probe_wait(probe, PROBE_NOTICE_S);
    cac = probe_read_word(probe, BQ_CACH);
    gg = probe_read(probe, BQ_TMPGG) & TMPGG_GG;
    whole = cac / COUNTS_PER_SIXTEENTH;
    high = (cac & 0xFF00) / COUNTS_PER_SIXTEENTH;
    return observed(whole == high ? NO_CHOICE
                    : gg == whole ? 0
                    : gg == high  ? GG_FROM_CACH
                                  : NO_CHOICE,
                    "With CAC at %d of %d, GG read %d.", cac, LMD * 256, gg);
}
