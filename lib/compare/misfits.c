#include "lib/compare/misfits.h"

#include <stdlib.h>

#include "lib/compare/identity.h"
#include "lib/setup/registers.h"

struct misfit {
    struct casebook *casebook;
    const struct terms *terms;
    const struct bounds *bounds;
    const struct finding *finding;
    const struct compare_reading *reading;
    const struct antecedents *before;
};

/* The name of the first wrong field among `bits`. */
static const char *field_name(const struct finding *finding, unsigned bits)
{
    const struct bq_field *field = finding->reg->fields;

    while (!(field->mask & finding->wrong_bits & bits))
        field++;
    return field->name;
}

static bool was_reset(const struct terms *terms, const struct judgement *judgement,
                      const struct bq_registers *before)
{
    const uint32_t absent = judgement->reading->absent;
    const uint8_t *now = judgement->reading->registers.value, *was = before->value;
    const struct finding *nac = judgement->nac;
    const int start = terms->config.full_on_reset ? terms->config.pfc : 0;
    const bool has_flags = !(absent >> BQ_FLGS1 & 1), has_lmd = !(absent >> BQ_LMD & 1);

    if ((has_flags && ~now[BQ_FLGS1] & (FLGS1_BRP | FLGS1_CI)) ||
        (has_lmd && now[BQ_LMD] != terms->config.pfc >> 8))
        return false;
    if (has_flags && !(was[BQ_FLGS1] & FLGS1_BRP))
        return true;
    return nac && nac->row.verdict == COMPARE_DIVERGED && abs(nac->row.dut - start) < PAGE_COUNTS &&
           abs(registers_nac(before) - start) > 2 * PAGE_COUNTS && (has_flags || has_lmd) &&
           (absent >> BQ_CPI & 1 || !now[BQ_CPI]);
}

static void note_current_flags(const struct misfit *misfit, unsigned bits)
{
    const struct finding *finding = misfit->finding;
    const int32_t sr_uv = finding->inputs.sr_uv;
    const bool discharging = (double)sr_uv * misfit->terms->chip->discharge_sign > 0;
    /* The flag may be of a moment ago. */
    const bool faint =
        !range_is_empty(range_overlap(bounds_get(misfit->bounds, SENSED_BENCH_SR_UV, true),
                                      (struct range){-RATE_SURE_UV, RATE_SURE_UV}));
    const struct phrase current = terms_current(misfit->terms, sr_uv);
    const char *name = field_name(finding, bits), *way = discharging ? "discharge" : "charge";

    if (finding->reg->id == BQ_FLGS1 && faint)
        casebook_note(misfit->casebook, SYMPTOM_DEAD_BAND, HEALTH_OFFSET,
                      "The chip %s: its offset is beyond the 150 uV allowed. Check the ground path "
                      "to its sense resistor.",
                      finding->row.dut & FLGS1_CHGS ? "sees a charge when none flows"
                                                    : "misses a small charge");
    else if (finding->reg->id == BQ_FLGS1)
        casebook_note(misfit->casebook, SYMPTOM_DIRECTION_FLAG, HEALTH_MEMORY,
                      "The chip's CHGS flag is stuck: it reads %d with %s of %s.",
                      !!(finding->row.dut & FLGS1_CHGS), current.text, way);
    else if (finding->wrong_bits == FLGS2_OVLD &&
             (finding->row.dut & (FLGS2_DR | FLGS2_OVLD)) == FLGS2_OVLD)
        casebook_note(misfit->casebook, SYMPTOM_STUCK_FLAG, HEALTH_MEMORY,
                      "The chip's overload flag is stuck: OVLD reads 1 with %s of %s.",
                      current.text, way);
    else
        casebook_note(
            misfit->casebook, SYMPTOM_RATE_FLAG,
            faint         ? HEALTH_MEMORY
            : discharging ? HEALTH_DISCHARGE_COUNT
                          : HEALTH_CHARGE_COUNT,
            "The chip puts %s of %s in the wrong band: %s is stuck, or its threshold is out.",
            current.text, way, name);
}

static void note_edv(const struct misfit *misfit)
{
    const struct finding *finding = misfit->finding;
    const struct bq_rules *rules = misfit->terms->chip->rules;
    const unsigned flag = finding->wrong_bits & FLGS1_EDV ? FLGS1_EDV : FLGS1_EDVF;
    const uint8_t vts = misfit->reading->absent >> BQ_VTS & 1
                            ? rules->reset_vts
                            : misfit->reading->registers.value[BQ_VTS];
    const double due_v =
        (bqi_edv_uv(rules, vts) - (flag == FLGS1_EDV ? 0 : rules->edvf_gap_uv)) / 1e6;
    const bool set = finding->row.dut & flag;

    if (misfit->bounds->sb_unknown)
        return;
    if (misfit->before->fitted->value[BQ_FLGS1] & flag)
        casebook_note(misfit->casebook, SYMPTOM_EDV_LATCH, HEALTH_EDV,
                      set ? "The chip still flags the pack as empty after a charge, at %.3f V at "
                            "SB, where its threshold is %.2f V."
                          : "The chip dropped its empty flag with no charge to explain it, at %.3f "
                            "V at SB; its threshold is %.2f V.",
                      finding->inputs.sb_uv / 1e6, due_v);
    else
        casebook_note(misfit->casebook, set ? SYMPTOM_EDV_EARLY : SYMPTOM_EDV_MISSED, HEALTH_EDV,
                      "The chip %s the pack for empty at %.3f V at SB, where its %s threshold "
                      "should be %.2f V: check its SB divider.",
                      set ? "takes" : "does not take", finding->inputs.sb_uv / 1e6,
                      field_name(finding, flag), due_v);
}

static void note_not_learned(const struct misfit *misfit)
{
    casebook_note(
        misfit->casebook, SYMPTOM_LEARNING, HEALTH_LEARNING,
        "The chip did not learn the pack's capacity from a full discharge: it still holds %s.",
        terms_charge(misfit->terms, registers_full(misfit->before->fitted)).text);
}

static void note_latched_flags(const struct misfit *misfit)
{
    const struct finding *finding = misfit->finding;
    const unsigned wrong = finding->wrong_bits & LATCHED_FLAGS, shown = (unsigned)finding->row.dut;

    if (wrong & (FLGS1_EDV | FLGS1_EDVF))
        note_edv(misfit);
    else if (misfit->before->was_qualified && wrong & shown & FLGS1_CI)
        note_not_learned(misfit);
    else if (wrong & FLGS1_VDQ)
        casebook_note(misfit->casebook, SYMPTOM_TALLY, HEALTH_LEARNING,
                      shown & FLGS1_VDQ ? "The chip would learn from a discharge that did not "
                                          "begin at full: VDQ is set when it should not be."
                                        : "The chip will not learn from this discharge, though it "
                                          "began at full: VDQ is clear.");
    else if (wrong)
        casebook_note(
            misfit->casebook, SYMPTOM_TALLY,
            wrong & shown & FLGS1_BRP && misfit->before->fitted->value[BQ_FLGS1] & FLGS1_BRP
                ? HEALTH_FULL
                : HEALTH_MEMORY,
            "The chip's %s flag is stuck, or changed by itself.", field_name(finding, wrong));
}

static void note_lmd(const struct misfit *misfit)
{
    const struct compare_row *row = &misfit->finding->row;
    const struct terms *terms = misfit->terms;
    const int was = misfit->before->fitted->value[BQ_LMD];
    const struct phrase holds = terms_charge(terms, row->dut * PAGE_COUNTS);
    enum bq_level level;
    size_t pin;

    if (row->dut == was)
        note_not_learned(misfit);
    else if (row->low != was || row->high != was)
        casebook_note(misfit->casebook, SYMPTOM_LEARNING, HEALTH_LEARNING,
                      "The chip learned %s from a discharge of %s.", holds.text,
                      terms_charge(terms, (row->low + row->high + 1) * PAGE_COUNTS / 2).text);
    else if (identity_other_strap(terms, row->dut, &pin, &level))
        casebook_note(misfit->casebook, SYMPTOM_STRAPS, HEALTH_STRAPS,
                      "The chip's capacity went to %s, which is what the strap %s gives at another "
                      "level than the one on record: correct the record, or that strap.",
                      holds.text, terms->chip->pins[pin].name);
    else if (misfit->before->fitted->value[BQ_FLGS1] & FLGS1_EDV ||
             !(misfit->reading->registers.value[BQ_FLGS1] & FLGS1_CI) !=
                 !(misfit->before->fitted->value[BQ_FLGS1] & FLGS1_CI))
        casebook_note(misfit->casebook, SYMPTOM_LEARNING, HEALTH_LEARNING,
                      "The chip learned %s from a discharge that was not from full to empty.",
                      holds.text);
    else
        casebook_note(misfit->casebook, SYMPTOM_CHANGED, HEALTH_MEMORY,
                      "The chip's capacity went from %s to %s by itself: unless another host wrote "
                      "to it, it loses its registers.",
                      terms_charge(terms, was * PAGE_COUNTS).text, holds.text);
}

/* The rate check usually has more to say, and then this is explained. */
static void note_nac(const struct misfit *misfit)
{
    const struct compare_row *row = &misfit->finding->row;
    const struct rate_check *rate = misfit->before->rate;
    const struct bq_registers *before = misfit->before->fitted;
    const int miss = row->dut - (row->dut > row->high ? row->high : row->low);
    const bool discharging =
        (double)misfit->finding->inputs.sr_uv * misfit->terms->chip->discharge_sign > 0;

    if (!(misfit->reading->absent >> BQ_LMD & 1) && row->dut > registers_full(before) &&
        registers_nac(before) <= registers_full(before) && !rate->leap)
        casebook_note(misfit->casebook, SYMPTOM_OVERRUN, HEALTH_FULL,
                      "The chip counts on past its capacity of %s.",
                      terms_charge(misfit->terms, registers_full(before)).text);
    else if (before->value[BQ_FLGS1] & FLGS1_EDV && !discharging && miss > 0)
        casebook_note(
            misfit->casebook, SYMPTOM_EDV_LATCH, HEALTH_EDV,
            "The chip did not start from nothing when the empty pack was charged: it reads %s.",
            terms_charge(misfit->terms, row->dut).text);
    else
        casebook_note(misfit->casebook, SYMPTOM_DRIFT,
                      rate->leap || abs(miss) > 2 * PAGE_COUNTS ? HEALTH_MEMORY
                      : rate->rest.expected.of[SUM_SECONDS]     ? HEALTH_SELF_DISCHARGE
                      : discharging                             ? HEALTH_DISCHARGE_COUNT
                                                                : HEALTH_CHARGE_COUNT,
                      "The chip's charge has drifted %s %s than a healthy chip's can.",
                      terms_charge(misfit->terms, miss).text, miss > 0 ? "higher" : "lower");
}

/* Whether GG is what the chip's own registers give in the other display mode. */
static bool shows_other_mode(const struct misfit *misfit)
{
    struct bq_registers shown;
    struct bq_gauge gauge;

    bq_gauge_init(&gauge, misfit->terms->chip, &misfit->terms->straps);
    gauge.config.absolute = !gauge.config.absolute;
    bq_gauge_adopt(&gauge, &misfit->reading->registers);
    bq_gauge_registers(&gauge, &shown);
    return !gauge.chip->rules->coke && registers_full(&shown) != gauge.config.pfc &&
           shown.value[BQ_TMPGG] == misfit->finding->row.dut;
}

static void note_tmpgg(const struct misfit *misfit)
{
    const struct finding *finding = misfit->finding;

    if (finding->wrong_bits & TMPGG_TMP && !finding->temp_known)
        casebook_note(
            misfit->casebook, SYMPTOM_TEMPERATURE, HEALTH_TEMPERATURE,
            "The chip gives its temperature as step %d, which does not exist: its sensor is out.",
            finding->row.dut >> TMPGG_TMP_SHIFT);
    else if (finding->wrong_bits & TMPGG_TMP)
        casebook_note(misfit->casebook, SYMPTOM_TEMPERATURE, HEALTH_TEMPERATURE,
                      "The chip reads %s with the thermometer at %.0f C: its sensor is out, or it "
                      "is further from the thermometer than is allowed (compare.temp_gap_c).",
                      terms_step(finding->row.dut >> TMPGG_TMP_SHIFT).text,
                      finding->inputs.temp_mc / 1e3);
    else if (shows_other_mode(misfit))
        casebook_note(misfit->casebook, SYMPTOM_DERIVED, HEALTH_STRAPS,
                      "The chip shows its charge against the %s capacity: check the strap for its "
                      "display mode.",
                      misfit->terms->config.absolute ? "learned" : "programmed");
    else
        casebook_note(misfit->casebook, SYMPTOM_DERIVED, HEALTH_MEMORY,
                      "The chip shows %d sixteenths of full, which does not follow from its NAC "
                      "and LMD: a bit is probably stuck.",
                      finding->row.dut & TMPGG_GG);
}

static void note_number(const struct misfit *misfit)
{
    const struct finding *finding = misfit->finding;
    const struct compare_row *row = &finding->row;

    if (finding->reg->id == BQ_CPI && misfit->before->was_qualified && row->dut > row->high)
        note_not_learned(misfit);
    else if (finding->reg->id == BQ_CPI || finding->reg->id == BQ_FULCNT)
        casebook_note(misfit->casebook, SYMPTOM_TALLY,
                      finding->reg->id == BQ_CPI ? HEALTH_LEARNING : HEALTH_FULL,
                      "The chip miscounts its charges: %s reads %d, not %d.", row->name, row->dut,
                      row->dut > row->high ? row->high : row->low);
    else if (finding->reg->id == BQ_VSB)
        casebook_note(
            misfit->casebook, SYMPTOM_SB, HEALTH_EDV,
            "The chip sees %.2f V at SB where the bench has %.2f V: check its SB divider.",
            row->dut * SB_STEP_UV / 1e6, finding->inputs.sb_uv / 1e6);
    else if (finding->reg->id == BQ_CACH)
        casebook_note(misfit->casebook, SYMPTOM_DERIVED, HEALTH_MEMORY,
                      "The chip gives %s as usable, which does not follow from its NAC: a bit is "
                      "probably stuck.",
                      terms_charge(misfit->terms, row->dut).text);
    else if (finding->reg->id == BQ_DMF && row->dut == UINT8_MAX)
        identity_note_lacking(misfit->casebook, misfit->terms, BQ_DMF);
    else if (finding->reg->id == BQ_DMF || finding->reg->id == BQ_VTS)
        casebook_note(misfit->casebook, SYMPTOM_CHANGED, HEALTH_MEMORY,
                      "The chip's %s went to %02Xh by itself: unless another host wrote to it, it "
                      "loses its registers.",
                      row->name, row->dut);
}

static void note(const struct misfit *misfit, bool with_history)
{
    const struct finding *finding = misfit->finding;

    if (finding->reg->id == BQ_FLGS1 && finding->wrong_bits & FLGS1_CHGS)
        note_current_flags(misfit, FLGS1_CHGS);
    if (finding->reg->id == BQ_FLGS1 && finding->wrong_bits & FLGS1_MCV)
        casebook_note(misfit->casebook, SYMPTOM_SB, HEALTH_EDV,
                      "The chip's %s flag reads %d at %.3f V at SB: check its SB divider.",
                      field_name(finding, FLGS1_MCV), !!(finding->row.dut & FLGS1_MCV),
                      finding->inputs.sb_uv / 1e6);
    if (finding->from_history && !with_history)
        return;
    switch (finding->reg->id) {
    case BQ_FLGS1:
        note_latched_flags(misfit);
        break;
    case BQ_FLGS2:
        note_current_flags(misfit, UINT8_MAX);
        break;
    case BQ_TMPGG:
        note_tmpgg(misfit);
        break;
    case BQ_NACH:
        note_nac(misfit);
        break;
    case BQ_LMD:
        note_lmd(misfit);
        break;
    default:
        note_number(misfit);
    }
}

void misfits_note(const struct sitting *sitting, const struct judgement *judgement,
                  const struct antecedents *before, bool with_history)
{
    if (with_history && was_reset(sitting->terms, judgement, before->fitted)) {
        casebook_note(sitting->casebook, SYMPTOM_RESET, HEALTH_MEMORY,
                      "The chip reset itself, and forgot its charge and capacity%s: check its "
                      "supply and its backup capacitor.",
                      before->load_came_on ? " when the load came on" : "");
        with_history = false;
    }
    for (size_t i = 0; i < judgement->count; i++)
        if (judgement->findings[i].row.verdict == COMPARE_DIVERGED &&
            judgement->findings[i].confirmed)
            note(&(struct misfit){sitting->casebook, sitting->terms, sitting->bounds,
                                  &judgement->findings[i], judgement->reading, before},
                 with_history);
}
