#include "lib/compare/merits.h"

#include <math.h>

#include "lib/setup/registers.h"

/* Memory is good once NAC has come down this far, for a weak chip resets as the load comes on. */
#define MEMORY_COUNTS 512.0
#define LONE_FALL_COUNTS 32.0
#define OVERCHARGE_COUNTS 24.0

void merits_advise(struct casebook *casebook, const struct terms *terms, bool alone)
{
    static const struct {
        const char *with_inputs, *alone;
    } advice[HEALTH_CHECK_COUNT] = {
        [HEALTH_LINK] = {"The chip has not been read yet.", NULL},
        [HEALTH_STRAPS] =
            {"This chip shows its straps only after a reset, which loses what it has learned.",
             NULL},
        [HEALTH_CHARGE_COUNT] = {"The chip has not been seen to count charge.",
                                 "Whether the chip counts charge rightly cannot be told without an "
                                 "ADC on its sense resistor."},
        [HEALTH_DISCHARGE_COUNT] = {"The chip has not been seen to count discharge.",
                                    "Whether the chip counts rightly cannot be told without an ADC "
                                    "on its sense resistor."},
        [HEALTH_OFFSET] =
            {"Once the chip has been seen to count, rest the pack part full for five minutes.",
             "This needs an ADC on the sense resistor."},
        [HEALTH_FULL] = {"Charge the pack until the chip reads full, and a minute more.",
                         "This needs an ADC on the sense resistor."},
        [HEALTH_EDV] = {"Discharge the pack until the chip flags it as empty.",
                        "This needs an ADC on the pack's voltage."},
        [HEALTH_LEARNING] = {"Charge the pack to full, discharge it to empty, and start a charge.",
                             "This needs an ADC on the sense resistor and on the pack's voltage."},
        [HEALTH_SELF_DISCHARGE] =
            {"Rest the pack nearly full for a night.",
             "This needs an ADC on the sense resistor, to show that no current flows."},
        [HEALTH_TEMPERATURE] = {"This needs a thermometer on the pack.", NULL},
    };

    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        if (advice[check].with_inputs &&
            (check != HEALTH_LINK || !casebook->otherwise[check].text[0]))
            casebook_set(casebook, check, HEALTH_UNTESTED, "%s",
                         alone && advice[check].alone ? advice[check].alone
                                                      : advice[check].with_inputs);
    casebook_set(casebook, HEALTH_MEMORY, HEALTH_UNTESTED,
                 "Draw %s from the pack, to see that the chip keeps its registers under load.",
                 terms_charge(terms, MEMORY_COUNTS).text);
}

static bool has(const struct compare_reading *reading, enum bq_register_id id)
{
    return !(reading->absent >> id & 1);
}

/* No more than `most_fall` of this reading's fall counts as a discharge. Returns the whole fall. */
static double take_memory(struct merits *merits, struct casebook *casebook,
                          const struct terms *terms, const struct compare_reading *reading,
                          const struct bq_registers *before, double most_fall)
{
    const int mask = has(reading, BQ_NACL) ? UINT16_MAX : 0xFF00;
    const int nac = registers_nac(&reading->registers) & mask,
              change = nac - (registers_nac(before) & mask);
    const int seen = __builtin_popcount(merits->ones & merits->zeros);

    if (!has(reading, BQ_NACH) || merits->after_write)
        return 0;
    merits->risen += greater(change, 0);
    if (!(reading->registers.value[BQ_FLGS1] & (FLGS1_CHGS | FLGS1_EDV)) || !has(reading, BQ_FLGS1))
        merits->fallen += lesser(greater(-change, 0), most_fall);
    merits->ones |= (uint16_t)nac;
    merits->zeros |= (uint16_t)~nac;
    if (merits->fallen >= MEMORY_COUNTS &&
        (!casebook_passed(casebook, HEALTH_MEMORY) ||
         __builtin_popcount(merits->ones & merits->zeros) > seen))
        casebook_set(casebook, HEALTH_MEMORY, HEALTH_GOOD,
                     "The chip kept its registers through %s of discharge, and %d of NAC's 16 bits "
                     "have been seen to change.",
                     terms_charge(terms, merits->fallen).text,
                     __builtin_popcount(merits->ones & merits->zeros));
    return greater(-change, 0);
}

/* A load goes on from one reading to the next. A lone step may as well be a bit that was lost. */
void merits_take_alone(struct merits *merits, struct casebook *casebook, const struct terms *terms,
                       const struct compare_reading *reading, const struct bq_registers *before)
{
    merits->last_fall = take_memory(merits, casebook, terms, reading, before,
                                    2 * merits->last_fall + LONE_FALL_COUNTS);
}

static void take_temperature(const struct sitting *sitting, const struct judgement *judgement)
{
    const struct finding *tmpgg = judgement_find(judgement, BQ_TMPGG);

    if (tmpgg && tmpgg->row.verdict == COMPARE_MATCH && sitting->bounds->has_inputs &&
        sitting->bounds->last.temp_known)
        casebook_set(sitting->casebook, HEALTH_TEMPERATURE, HEALTH_GOOD,
                     "The chip read %s with the thermometer at %.0f C.",
                     terms_step(tmpgg->row.dut >> TMPGG_TMP_SHIFT).text,
                     tmpgg->inputs.temp_mc / 1e3);
}

static bool is_full(const struct bq_registers *registers, const struct compare_reading *reading)
{
    return registers->value[BQ_NACH] == registers->value[BQ_LMD] &&
           (!registers->value[BQ_NACL] || !has(reading, BQ_NACL));
}

static void take_full(struct merits *merits, const struct sitting *sitting,
                      const struct judgement *judgement, const struct bq_registers *before)
{
    const struct compare_reading *reading = judgement->reading;

    if (!judgement->nac || !has(reading, BQ_LMD))
        return;
    if (is_full(before, reading) && is_full(&reading->registers, reading))
        merits->overcharge += judgement->odometer.of[SUM_COUNTS] - merits->counts;
    else
        merits->overcharge = 0;
    /* A counter that is dead at full stays there too. */
    if (merits->overcharge >= OVERCHARGE_COUNTS + (has(reading, BQ_NACL) ? 0 : 2 * PAGE_COUNTS) &&
        merits->risen > FUZZ_COUNTS)
        casebook_set(sitting->casebook, HEALTH_FULL, HEALTH_GOOD,
                     "The chip counted up to its capacity of %s, and stopped there.",
                     terms_charge(sitting->terms, registers_full(before)).text);
}

static void take_edv(struct merits *merits, const struct sitting *sitting,
                     const struct judgement *judgement, const struct bq_registers *before)
{
    const struct bounds *bounds = sitting->bounds;
    const struct finding *flags1 = judgement_find(judgement, BQ_FLGS1);
    const double since_s = bounds->odometer.of[SUM_SECONDS] - merits->seconds;

    if (!flags1 || !bounds->has_inputs)
        return;
    if (bounds->sb_unknown) {
        merits->clear_sb_uv = 0;
    } else if (!(flags1->row.dut & FLGS1_EDV)) {
        merits->clear_sb_uv = flags1->inputs.sb_uv;
    } else if (!(before->value[BQ_FLGS1] & FLGS1_EDV) && merits->clear_sb_uv) {
        if (bounds->above_edv_s <= since_s + SENSING_LAG_S)
            casebook_set(sitting->casebook, HEALTH_EDV, HEALTH_GOOD,
                         "The chip flagged the pack as empty between %.3f and %.3f V at SB.",
                         merits->clear_sb_uv / 1e6, flags1->inputs.sb_uv / 1e6);
        else
            casebook_set(
                sitting->casebook, HEALTH_EDV, HEALTH_UNTESTED,
                "The chip flagged the pack as empty early, at %.3f V at SB, as a chopped load can "
                "make it. If the load is steady, repeat with no allowance for dips "
                "(compare.sb_dip_pct = 0).",
                flags1->inputs.sb_uv / 1e6);
    }
}

static void take_learning(struct merits *merits, const struct sitting *sitting,
                          const struct envelope *envelope, const struct judgement *judgement,
                          const struct bq_registers *before)
{
    const struct finding *lmd = judgement_find(judgement, BQ_LMD);
    const uint8_t *now = judgement->reading->registers.value, *was = before->value;
    struct phrase learned;

    if (!lmd || merits->after_write)
        return;
    if (now[BQ_LMD] != was[BQ_LMD] || now[BQ_CPI] < was[BQ_CPI] ||
        was[BQ_FLGS1] & ~now[BQ_FLGS1] & FLGS1_CI ||
        (bqi_may_learn(was[BQ_FLGS1]) && !(now[BQ_FLGS1] & FLGS1_VDQ) &&
         has(judgement->reading, BQ_CPI)))
        merits->seemed_to_learn = true;
    if (!merits->seemed_to_learn ||
        !(hypotheses_hull(&envelope->hypotheses, COUNTER_LEARNED).low > 0))
        return;
    merits->seemed_to_learn = false;
    learned = terms_charge(sitting->terms, lmd->row.dut * PAGE_COUNTS);
    if (lmd->row.dut == UINT8_MAX)
        casebook_set(sitting->casebook, HEALTH_LEARNING, HEALTH_UNTESTED,
                     "The chip stopped at its counter's limit of %s, so what it learned need not "
                     "be what the pack holds. A smaller sense resistor, or straps for a larger "
                     "pack, would let it count all of a discharge.",
                     learned.text);
    else
        casebook_set(sitting->casebook, HEALTH_LEARNING, HEALTH_GOOD,
                     "The chip learned %s from a full discharge, which agrees with what flowed.",
                     learned.text);
}

void merits_take(struct merits *merits, const struct sitting *sitting,
                 const struct envelope *envelope, const struct judgement *judgement,
                 const struct bq_registers *before)
{
    const struct casebook *casebook = sitting->casebook;

    take_memory(merits, sitting->casebook, sitting->terms, judgement->reading, before, INFINITY);
    if (!casebook_passed(casebook, HEALTH_TEMPERATURE))
        take_temperature(sitting, judgement);
    if (!casebook_passed(casebook, HEALTH_FULL))
        take_full(merits, sitting, judgement, before);
    if (!casebook_passed(casebook, HEALTH_EDV))
        take_edv(merits, sitting, judgement, before);
    if (!casebook_passed(casebook, HEALTH_LEARNING))
        take_learning(merits, sitting, envelope, judgement, before);
    merits->counts = judgement->odometer.of[SUM_COUNTS];
    merits->seconds = sitting->bounds->odometer.of[SUM_SECONDS];
}
