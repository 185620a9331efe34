/* The set of courses, and how it starts and takes writes. counting.c moves it through time. */
#include "lib/compare/courses.h"

#include <string.h>

#include "lib/compare/tolerance.h"

#define NO_CHANGE 1e-6

static int find(const struct courses *courses, const struct course *course)
{
    for (unsigned i = 0; i < courses->count; i++)
        if (memcmp(&courses->at[i].is, &course->is, sizeof(course->is)) == 0)
            return (int)i;
    return -1;
}

void courses_add(struct courses *courses, const struct course *course)
{
    const int index = find(courses, course);

    if (index >= 0) {
        for (size_t i = 0; i < COUNTER_COUNT; i++)
            courses->at[index].of[i] = range_hull(courses->at[index].of[i], course->of[i]);
    } else if (courses->count < MAX_COURSES) {
        courses->at[courses->count++] = *course;
    } else {
        courses->overflowed = true;
    }
}

struct range course_full(const struct course *course)
{
    return range_times(course->of[COUNTER_LMD], range_at(PAGE_COUNTS));
}

void courses_add_placed(struct courses *courses, struct course course, double fuzz)
{
    const struct range full = course_full(&course), nac = course.of[COUNTER_NAC];
    const struct range reach = range_clamp(range_widen(nac, fuzz), 0, UINT16_MAX);

    if (reach.low < full.high) {
        course.is.fullness = BELOW_FULL;
        course.of[COUNTER_NAC] = range_clamp(nac, 0, full.high);
        courses_add(courses, &course);
    }
    if (reach.high > full.low) {
        course.is.fullness = ABOVE_FULL;
        course.of[COUNTER_NAC] = range_clamp(nac, full.low, UINT16_MAX);
        courses_add(courses, &course);
    }
    if (reach.low <= full.high && reach.high >= full.low) {
        course.is.fullness = AT_FULL;
        course.of[COUNTER_NAC] = full;
        course.of[COUNTER_DCR] = range_at(0);
        courses_add(courses, &course);
    }
}

void courses_copy(struct courses *to, const struct courses *from)
{
    to->count = from->count;
    to->overflowed = from->overflowed;
    memcpy(to->at, from->at, from->count * sizeof(from->at[0]));
}

static bool near(double a, double b)
{
    return a == b || fabs(a - b) < NO_CHANGE;
}

bool courses_same(const struct courses *a, const struct courses *b)
{
    if (a->count != b->count)
        return false;
    for (unsigned i = 0; i < a->count; i++) {
        const int index = find(b, &a->at[i]);

        if (index < 0)
            return false;
        for (size_t j = 0; j < COUNTER_COUNT; j++)
            if (!near(a->at[i].of[j].low, b->at[index].of[j].low) ||
                !near(a->at[i].of[j].high, b->at[index].of[j].high))
                return false;
    }
    return true;
}

bool courses_any_removed(const struct courses *courses)
{
    for (unsigned i = 0; i < courses->count; i++)
        if (courses->at[i].is.removed)
            return true;
    return false;
}

struct range courses_hull(const struct courses *courses, enum counter counter)
{
    struct range hull = RANGE_EMPTY;

    for (unsigned i = 0; i < courses->count; i++)
        hull = range_hull(hull, courses->at[i].of[counter]);
    return hull;
}

void courses_widen(struct courses *courses, enum counter counter, struct range by)
{
    for (unsigned i = 0; i < courses->count; i++) {
        struct range *range = &courses->at[i].of[counter];

        *range = range_clamp(range_add(*range, by), 0, UINT16_MAX);
    }
}

struct course course_after_reset(const struct bq_config *config)
{
    return (struct course){
        .is = {.flags = FLGS1_BRP | FLGS1_CI,
               .fullness = config->full_on_reset ? AT_FULL : BELOW_FULL},
        .of = {[COUNTER_NAC] = range_at(config->full_on_reset ? config->pfc : 0),
               [COUNTER_LMD] = range_at(config->pfc / PAGE_COUNTS),
               [COUNTER_SLIP] = range_at(UINT16_MAX)},
    };
}

/* The chip's NAC, `slop` either way, though counting never takes it past full. */
static struct range loosen(const struct course *course, double slop)
{
    const struct range nac = course->of[COUNTER_NAC];

    return range_clamp(range_widen(nac, slop), 0, greater(nac.high, course_full(course).high));
}

/* True, with the course moved on, if a loosened NAC means that the chip may just have left full. */
static bool leave_full(struct course *course)
{
    struct range *nac = &course->of[COUNTER_NAC];
    const double last_below = course_full(course).high - 1;

    if (nac->low > last_below || nac->high <= last_below)
        return false;
    course->is.flags |= FLGS1_VDQ;
    course->of[COUNTER_DCR] = (struct range){0, last_below + 1 - nac->low};
    nac->high = last_below;
    return true;
}

/* Adds the course with each value of the things that DQ does not show. */
static void add_with_hidden_state(struct courses *courses, struct course course)
{
    const double fulls = floor(course.of[COUNTER_FULLS].low / FULLS_PER_FULCNT) * FULLS_PER_FULCNT;

    course.of[COUNTER_DCR] = (struct range){0, UINT16_MAX};
    course.of[COUNTER_SELF] = (struct range){0, SELF_COUNT_LIMIT};
    course.of[COUNTER_ACTION] = (struct range){0, VALID_CHARGE_COUNT};
    course.of[COUNTER_FULLS] = (struct range){fulls, fulls + FULLS_PER_FULCNT - 1};
    course.of[COUNTER_GUESSED] = range_at(1);
    for (unsigned choice = 0; choice < 4; choice++) {
        course.is.valid = choice & 1;
        course.is.full_counted = choice & 2;
        courses_add_placed(courses, course, 0);
    }
}

void courses_start(struct courses *courses, const struct bq_gauge *emu, bool same_state,
                   double slop)
{
    const struct bq_state *state = &emu->state;
    const double action = state->action_us ? state->action_count : 0;
    struct course course = {
        .is = {.flags = state->flags1 & LATCHED_FLAGS,
               .valid = action == VALID_CHARGE_COUNT,
               .removed = state->removed,
               .full_counted = state->full_counted},
        .of = {[COUNTER_NAC] = range_at(state->nac),
               [COUNTER_DCR] = {greater(state->dcr - slop, 0), state->dcr + slop},
               [COUNTER_SELF] = range_at(state->self_count),
               [COUNTER_ACTION] = {action - slop, action + slop},
               [COUNTER_LMD] = range_at(state->lmd),
               [COUNTER_CPI] = range_at(state->cpi),
               [COUNTER_FULLS] = range_at(state->fulls)},
    };

    course.of[COUNTER_NAC] = loosen(&course, slop);
    courses->count = 0;
    courses->overflowed = false;
    do {
        if (same_state)
            courses_add_placed(courses, course, 0);
        else
            add_with_hidden_state(courses, course);
    } while (leave_full(&course));
}

void courses_doubt_removal(struct courses *courses)
{
    for (unsigned i = 0, count = courses->count; i < count; i++) {
        struct course other = courses->at[i];

        other.is.removed = !other.is.removed;
        courses_add(courses, &other);
    }
}

static void write_nach(struct courses *out, struct course course, uint8_t value, double slop)
{
    const double fuzz = slop + (course.is.fullness == AT_FULL ? 0 : FUZZ_COUNTS);
    const struct range nac = range_clamp(range_widen(course.of[COUNTER_NAC], fuzz), 0, UINT16_MAX);
    const double page = floor(nac.low / PAGE_COUNTS) * PAGE_COUNTS;
    struct range nacl = range_add(nac, range_at(-page));

    if (nacl.high >= PAGE_COUNTS)
        nacl = (struct range){0, PAGE_COUNTS - 1};
    course.of[COUNTER_NAC] = range_add(nacl, range_at(value * PAGE_COUNTS));
    course.of[COUNTER_NAC] = loosen(&course, slop);
    /* That the write clears VDQ is an open point. */
    courses_add_placed(out, course, 0);
    course.is.flags &= ~FLGS1_VDQ;
    courses_add_placed(out, course, 0);
}

struct range courses_write(struct courses *courses, const struct senses *senses,
                           enum bq_register_id id, uint8_t value, double slop)
{
    struct range was_reset = RANGE_EMPTY;
    struct courses out;

    out.count = 0;
    out.overflowed = courses->overflowed;
    for (unsigned i = 0; i < courses->count; i++) {
        struct course course = courses->at[i];
        const bool resets =
            id == BQ_RST && value == RST_RESET &&
            (!senses->chip->rules->reset_needs_lmd_0 || !course.of[COUNTER_LMD].high);

        course.of[COUNTER_SLIP] = range_at(UINT16_MAX);
        was_reset = range_hull(was_reset, range_at(resets));
        if (id == BQ_NACH) {
            write_nach(&out, course, value, slop);
        } else if (id == BQ_LMD) {
            course.of[COUNTER_LMD] = range_at(value);
            courses_add_placed(&out, course, course.is.fullness == AT_FULL ? 0 : FUZZ_COUNTS);
        } else if (resets) {
            course = course_after_reset(&senses->config);
            course.is.removed = courses->at[i].is.removed;
            course.of[COUNTER_NAC] = loosen(&course, slop);
            course.of[COUNTER_ACTION] = range_widen(range_at(0), slop);
            do
                courses_add_placed(&out, course, 0);
            while (leave_full(&course));
        } else {
            courses_add(&out, &course);
        }
    }
    courses_copy(courses, &out);
    return was_reset;
}
