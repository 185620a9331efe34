/*
 * The gauge's rules once more, for ranges. Each stage turns a course into all that may follow from
 * it. To keep a course too many costs sharpness; to lose one would condemn a healthy chip.
 */
#include "lib/compare/courses.h"
#include "lib/compare/tolerance.h"

/* Courses that are further ahead than this in valid charges are not kept apart. */
#define MAX_CHARGES_APART 4
/* Discharge and self-discharge may each hold just under a count before NAC shows it. */
#define HIDDEN_DRAIN 2.0

struct pass {
    const struct bq_config *config;
    const struct bq_rules *rules;
    const struct stretch *stretch;
    struct courses *out;
};

typedef void stage_fn(struct pass *pass, struct course course);

static void clear(struct courses *courses)
{
    courses->count = 0;
    courses->overflowed = false;
}

static void run_stage(struct pass *pass, struct courses *courses, stage_fn *stage)
{
    struct courses out;

    clear(&out);
    out.overflowed = courses->overflowed;
    pass->out = &out;
    for (unsigned i = 0; i < courses->count; i++)
        stage(pass, courses->at[i]);
    courses_copy(courses, &out);
    pass->out = NULL;
}

static void add_up_to(struct range *counter, struct range more, double limit)
{
    *counter = range_clamp(range_add(*counter, more), 0, limit);
}

static void slip(struct course *course, double counts)
{
    add_up_to(&course->of[COUNTER_SLIP], (struct range){0, counts}, UINT16_MAX);
}

/* ---- What SB does ---- */

static void add_maybe_removed(struct pass *pass, struct course course)
{
    if (!course.is.removed && !pass->stretch->removed.low)
        courses_add(pass->out, &course);
    if (course.is.removed || pass->stretch->removed.high) {
        course.is.removed = true;
        courses_add(pass->out, &course);
    }
}

static void battery_stage(struct pass *pass, struct course course)
{
    if (course.is.removed && pass->stretch->returned.high)
        add_maybe_removed(pass, course_after_reset(pass->config));
    if (!course.is.removed || !pass->stretch->returned.low)
        add_maybe_removed(pass, course);
}

static void add_maybe_edvf(struct pass *pass, struct course course)
{
    if (course.is.flags & FLGS1_EDVF || !pass->stretch->edvf.low)
        courses_add(pass->out, &course);
    if (pass->stretch->edvf.high) {
        course.is.flags |= FLGS1_EDVF;
        courses_add(pass->out, &course);
    }
}

static void edv_stage(struct pass *pass, struct course course)
{
    const struct stretch *stretch = pass->stretch;

    if (course.is.flags & FLGS1_EDV) {
        add_maybe_edvf(pass, course);
        return;
    }
    if (!stretch->edv.low)
        courses_add(pass->out, &course);
    course.is.flags |= FLGS1_EDV;
    if (pass->rules->edv_clears_brp)
        course.is.flags &= ~FLGS1_BRP;
    if (!stretch->freezing.low)
        add_maybe_edvf(pass, course);
    course.is.flags &= ~FLGS1_VDQ;
    if (stretch->freezing.high)
        add_maybe_edvf(pass, course);
}

/* ---- Counts ---- */

/* The self-discharge of a NAC anywhere in `nac`, as the stretch moves it. */
static struct range self_discharge(const struct stretch *stretch, struct range nac)
{
    if (nac.high < PAGE_COUNTS && stretch->loss.low >= PAGE_COUNTS)
        return range_at(0);
    return (struct range){stretch->decay.low * greater(nac.low - stretch->loss.high, 0) *
                              (1 - stretch->decay.high),
                          stretch->decay.high * (nac.high + stretch->gain.high)};
}

static struct range move_nac(const struct stretch *stretch, struct range nac)
{
    const double low =
        nac.low - stretch->loss.high - self_discharge(stretch, range_at(nac.low)).high;
    const double high =
        nac.high - stretch->loss.low - self_discharge(stretch, range_at(nac.high)).low;

    /* NACL may stop once NACH is 0: an open point. */
    return (struct range){greater(low + stretch->gain.low, 0),
                          greater(high, lesser(nac.high, PAGE_COUNTS - 1)) + stretch->gain.high};
}

static void add_with_self_limit(struct courses *out, const struct stretch *stretch,
                                struct course course)
{
    const struct range self = course.of[COUNTER_SELF];

    if (course.is.flags & FLGS1_VDQ && self.low - FUZZ_COUNTS < SELF_COUNT_LIMIT) {
        courses_add(out, &course);
        if (!stretch->decay.high || self.high + FUZZ_COUNTS < SELF_COUNT_LIMIT)
            return;
    }
    /* Without VDQ these two no longer matter. */
    course.is.flags &= ~FLGS1_VDQ;
    course.of[COUNTER_DCR] = course.of[COUNTER_SELF] = range_at(0);
    courses_add(out, &course);
}

static void add_below_full(struct courses *out, const struct stretch *stretch, struct course course)
{
    struct range *nac = &course.of[COUNTER_NAC];
    const double full = course_full(&course).high;

    if (nac->low - FUZZ_COUNTS >= full || !full)
        return;
    course.is.fullness = BELOW_FULL;
    nac->high = greater(lesser(nac->high, full), nac->low);
    if (stretch->loss.high && nac->low < PAGE_COUNTS)
        slip(&course, UINT16_MAX);
    add_with_self_limit(out, stretch, course);
}

static void add_at_full(struct courses *out, struct course course, double drained)
{
    course.is.fullness = AT_FULL;
    course.of[COUNTER_NAC] = course_full(&course);
    course.of[COUNTER_DCR] = range_at(drained);
    course.of[COUNTER_SELF] = range_at(0);
    courses_add(out, &course);
}

/* A charge count leaves NAC at full. */
static void add_filled(struct courses *out, struct course course)
{
    slip(&course, UINT16_MAX);
    /* That this needs no valid charge is an open point. */
    if (!course.is.valid)
        add_at_full(out, course, 0);
    course.is.flags &= ~FLGS1_BRP;
    if (!course.is.full_counted)
        add_up_to(&course.of[COUNTER_FULLS], range_at(1), UINT8_MAX * FULLS_PER_FULCNT);
    course.is.full_counted = true;
    course.of[COUNTER_GUESSED] = range_at(0);
    add_at_full(out, course, 0);
}

/* NAC has gone down through full, by `lost` counts. */
static void add_left_full(struct courses *out, const struct stretch *stretch, struct course course,
                          struct range lost, struct range self)
{
    const struct range full = course_full(&course);

    course.is.flags |= FLGS1_VDQ;
    course.of[COUNTER_NAC] =
        range_clamp((struct range){full.low - lost.high, full.high - lost.low}, 0, UINT16_MAX);
    course.of[COUNTER_NAC].high =
        greater(course.of[COUNTER_NAC].high, lesser(full.high, PAGE_COUNTS - 1));
    course.of[COUNTER_DCR] = (struct range){course.is.flags & FLGS1_EDV ? 0 : lost.low, lost.high};
    course.of[COUNTER_SELF] = self;
    course.of[COUNTER_GUESSED] = range_at(0);
    add_below_full(out, stretch, course);
}

static void count_below_full(struct courses *out, const struct stretch *stretch,
                             struct course course)
{
    const struct range self = self_discharge(stretch, course.of[COUNTER_NAC]);
    const struct range nac = move_nac(stretch, course.of[COUNTER_NAC]);
    const double pages = floor((nac.high + FUZZ_COUNTS) / PAGE_COUNTS);
    struct range lost = range_add(stretch->loss, self);

    /* That DCR goes on counting after EDV is an open point. */
    if (course.is.flags & FLGS1_EDV)
        lost.low = 0;
    course.of[COUNTER_NAC] = nac;
    add_up_to(&course.of[COUNTER_DCR], lost, UINT16_MAX);
    add_up_to(&course.of[COUNTER_SELF], self, 2 * SELF_COUNT_LIMIT);
    add_below_full(out, stretch, course);
    if (stretch->gain.high && pages >= course.of[COUNTER_LMD].low) {
        course.of[COUNTER_LMD].high = lesser(course.of[COUNTER_LMD].high, pages);
        add_filled(out, course);
    }
}

static void count_at_full(struct courses *out, const struct stretch *stretch, struct course course)
{
    struct range self = self_discharge(stretch, course_full(&course)), lost;

    if (stretch->gain.high) {
        /* That a charge stops self-discharge here is an open point. */
        self.low = course.of[COUNTER_DCR].low = 0;
        slip(&course, UINT16_MAX);
        add_filled(out, course);
    }
    lost = range_add(range_add(stretch->loss, self), range_at(course.of[COUNTER_DCR].low));
    if (self.high && stretch->gain.low > self.high) {
        /* A count that it does take is put straight back, and leaves only VDQ behind. */
        struct course dipped = course;

        dipped.is.flags |= FLGS1_VDQ;
        add_filled(out, dipped);
    } else if (stretch->loss.high || self.high) {
        add_left_full(out, stretch, course, lost, self);
    }
    if (!stretch->surely_charged && (lost.low < HIDDEN_DRAIN || !course.of[COUNTER_LMD].low))
        add_at_full(out, course, lesser(lost.low, HIDDEN_DRAIN));
}

static void count_above_full(struct courses *out, const struct stretch *stretch,
                             struct course course)
{
    const struct range full = course_full(&course);
    struct stretch draining = *stretch;
    struct range nac, self;

    draining.gain = range_at(0);
    if (stretch->gain.high) {
        draining.decay.low = 0;
        slip(&course, UINT16_MAX);
    }
    self = self_discharge(&draining, course.of[COUNTER_NAC]);
    nac = move_nac(&draining, course.of[COUNTER_NAC]);
    if (nac.low - FUZZ_COUNTS <= full.high) {
        const struct range lost = {greater(full.low - nac.high, 0),
                                   greater(full.high - nac.low, 0)};

        if (lost.low <= FUZZ_COUNTS)
            add_at_full(out, course, 0);
        add_left_full(out, stretch, course, lost, (struct range){0, self.high});
    }
    if (nac.high + FUZZ_COUNTS > full.low) {
        course.of[COUNTER_NAC] = range_clamp(nac, full.low - FUZZ_COUNTS, UINT16_MAX);
        add_up_to(&course.of[COUNTER_DCR], (struct range){0, stretch->loss.high + self.high},
                  UINT16_MAX);
        add_up_to(&course.of[COUNTER_SELF], self, 2 * SELF_COUNT_LIMIT);
        add_with_self_limit(out, stretch, course);
    }
}

static void count(struct courses *out, const struct stretch *stretch, struct course course)
{
    if (course.is.fullness == BELOW_FULL)
        count_below_full(out, stretch, course);
    else if (course.is.fullness == AT_FULL)
        count_at_full(out, stretch, course);
    else
        count_above_full(out, stretch, course);
}

/* ---- A valid charge ---- */

static void add_after_empty(struct courses *out, const struct bq_rules *rules, struct course course)
{
    const bool qualified = course.is.flags & FLGS1_VDQ;
    const struct range dcr = range_widen(course.of[COUNTER_DCR], FUZZ_COUNTS);

    course.of[COUNTER_NAC] = range_at(0);
    slip(&course, UINT16_MAX);
    course.is.flags &= ~(FLGS1_VDQ | FLGS1_EDV | FLGS1_EDVF);
    if (!rules->edv_clears_brp)
        course.is.flags &= ~FLGS1_BRP;
    if (!qualified || dcr.low < PAGE_COUNTS)
        courses_add_placed(out, course, 0);
    if (qualified && dcr.high >= PAGE_COUNTS) {
        course.of[COUNTER_LMD] =
            range_clamp((struct range){floor(dcr.low / PAGE_COUNTS), floor(dcr.high / PAGE_COUNTS)},
                        1, UINT8_MAX);
        course.of[COUNTER_CPI] = range_at(0);
        course.is.flags &= ~FLGS1_CI;
        courses_add_placed(out, course, 0);
    }
}

static void add_after_cpi(struct courses *out, const struct bq_rules *rules, struct course course)
{
    struct range *nac = &course.of[COUNTER_NAC];

    if (course.is.flags & FLGS1_EDV) {
        add_after_empty(out, rules, course);
        return;
    }
    course.is.flags &= ~(FLGS1_VDQ | FLGS1_EDVF);
    if (course.is.fullness == AT_FULL) {
        courses_add(out, &course);
        return;
    }
    nac->low = floor(greater(nac->low - FUZZ_COUNTS, 0) / PAGE_COUNTS) * PAGE_COUNTS;
    if (!rules->nacl_clearing_open)
        nac->high = floor((nac->high + FUZZ_COUNTS) / PAGE_COUNTS) * PAGE_COUNTS;
    slip(&course, PAGE_COUNTS - 1);
    if (course.is.fullness == BELOW_FULL)
        courses_add(out, &course);
    else
        courses_add_placed(out, course, 0);
}

static void add_after_valid_charge(struct courses *out, const struct bq_rules *rules,
                                   struct course course)
{
    const bool maybe_top_up =
        rules->top_up_counts_once &&
        (course.of[COUNTER_NAC].high + FUZZ_COUNTS) * 100 > course_full(&course).low * TOP_UP_PCT;

    course.is.valid = true;
    if (course.is.charges < MAX_CHARGES_APART)
        course.is.charges++;
    course.of[COUNTER_ACTION] = range_at(0);
    add_up_to(&course.of[COUNTER_CPI], (struct range){!maybe_top_up, 1}, UINT8_MAX);
    if (course.of[COUNTER_CPI].low < CPI_INACCURATE)
        add_after_cpi(out, rules, course);
    course.is.flags |= FLGS1_CI;
    if (course.of[COUNTER_CPI].high >= CPI_INACCURATE)
        add_after_cpi(out, rules, course);
}

/* Counts up to the valid charge, takes it, and counts what is left of the stretch. */
static void count_across_valid_charge(struct pass *pass, const struct course *course,
                                      struct range lacking)
{
    const struct stretch *whole = pass->stretch;
    struct stretch part = *whole;
    struct courses before, after;

    clear(&before);
    clear(&after);
    part.surely_charged = false;
    part.decay.low = 0;
    part.gain = range_clamp(lacking, 0, whole->gain.high);
    count(&before, &part, *course);
    for (unsigned i = 0; i < before.count; i++)
        add_after_valid_charge(&after, pass->rules, before.at[i]);
    part.gain =
        range_clamp((struct range){whole->gain.low - lacking.high, whole->gain.high - lacking.low},
                    0, whole->gain.high);
    for (unsigned i = 0; i < after.count; i++)
        count(pass->out, &part, after.at[i]);
}

static void count_stage(struct pass *pass, struct course course)
{
    const struct stretch *stretch = pass->stretch;
    struct range *action = &course.of[COUNTER_ACTION];
    const struct range valid_at =
        range_widen(range_at(VALID_CHARGE_COUNT), FUZZ_COUNTS + stretch->late_counts);
    const struct range lacking = {valid_at.low - action->high, valid_at.high - action->low};

    if (course.is.valid || !stretch->gain.high) {
        count(pass->out, stretch, course);
        return;
    }
    if (stretch->gain.high >= lacking.low)
        count_across_valid_charge(pass, &course, lacking);
    if (stretch->gain.low < lacking.high) {
        struct stretch short_of_it = *stretch;

        short_of_it.gain.high = lesser(stretch->gain.high, lacking.high);
        *action = range_clamp(range_add(*action, stretch->gain), -INFINITY, valid_at.high);
        count(pass->out, &short_of_it, course);
    }
}

static void add_maybe_drawn(struct pass *pass, struct course course)
{
    if (!course.is.full_counted || !pass->stretch->surely_drawn)
        courses_add(pass->out, &course);
    if (course.is.full_counted && (pass->stretch->loss.high || pass->stretch->surely_drawn)) {
        course.is.full_counted = false;
        courses_add(pass->out, &course);
    }
}

static void action_stage(struct pass *pass, struct course course)
{
    if (pass->stretch->ends_action.low)
        course.is.charges = 0;
    else
        add_maybe_drawn(pass, course);
    course.is.valid = false;
    course.of[COUNTER_ACTION] = range_at(0);
    add_maybe_drawn(pass, course);
}

static void renumber_charges(struct courses *courses)
{
    uint8_t fewest = MAX_CHARGES_APART;

    for (unsigned i = 0; i < courses->count; i++)
        if (courses->at[i].is.charges < fewest)
            fewest = courses->at[i].is.charges;
    for (unsigned i = 0; i < courses->count; i++)
        courses->at[i].is.charges -= fewest;
}

void courses_take(struct courses *courses, const struct bq_rules *rules,
                  const struct bq_config *config, const struct stretch *stretch)
{
    struct pass pass = {.config = config, .rules = rules, .stretch = stretch};

    if (stretch->removed.high || courses_any_removed(courses))
        run_stage(&pass, courses, battery_stage);
    if (stretch->edv.high) {
        /* EDV may come before this stretch's counts, but is sure only by its end. */
        struct stretch start = *stretch;

        start.edv.low = start.edvf.low = 0;
        run_stage(&(struct pass){.rules = rules, .stretch = &start}, courses, edv_stage);
    }
    if (stretch->ends_action.high)
        run_stage(&pass, courses, action_stage);
    run_stage(&pass, courses, count_stage);
    if (stretch->edv.high)
        run_stage(&pass, courses, edv_stage);
    renumber_charges(courses);
}
