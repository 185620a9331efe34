/* Each stage judges what the ones before it have left fit to judge. */
#include "lib/bare/examine.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "gauge/tolerances.h"
#include "lib/bare/wording.h"

#define PAGE 256
#define SMALL_LMD 8
#define REST_S 10
/* Without a thermometer: any room, and the chip's own error. */
#define COLDEST_ROOM_C 3
#define WARMEST_ROOM_C 45

struct exam {
    struct probe *probe;
    struct examination *result;
    enum health_check cause; /* the first that was faulty */
};

static enum health_state state_of(const struct exam *exam, enum health_check check)
{
    return exam->result->health.checks[check].state;
}

/* The first fault of a check stands. */
__attribute__((format(printf, 4, 5))) static void
find(struct exam *exam, enum health_check check, enum health_state state, const char *format, ...)
{
    struct health_finding *finding = &exam->result->health.checks[check];
    va_list arguments;

    if (exam->probe->failed || finding->state == HEALTH_FAULTY)
        return;
    finding->state = state;
    va_start(arguments, format);
    vsnprintf(finding->text, sizeof(finding->text), format, arguments);
    va_end(arguments);
    if (state == HEALTH_FAULTY && exam->cause == HEALTH_CHECK_COUNT)
        exam->cause = check;
}

static void tell(const struct exam *exam, const char *doing)
{
    exam->probe->ops->tell(exam->probe->context, doing);
}

static bool holds(struct exam *exam, enum bq_register_id id, int value)
{
    int read = -1;

    /* A count may borrow from NACH, but not twice running. */
    for (int tries = 0; tries < 3 && read != value; tries++) {
        probe_write(exam->probe, id, (unsigned)value);
        read = probe_read(exam->probe, id);
    }
    if (read != value)
        find(exam, HEALTH_MEMORY, HEALTH_FAULTY,
             "The chip's %s does not keep what is written: %02Xh reads back as %02Xh.",
             bq_chip_register(exam->probe->chip, id)->name, value, read);
    return read == value;
}

/* True if LMD and NAC work, which all counting needs. */
static bool check_memory(struct exam *exam)
{
    struct probe *probe = exam->probe;
    bool counters;
    int flags2;

    tell(exam, "Testing the registers");
    probe_reset(probe);
    counters = holds(exam, BQ_NACH, 0) && holds(exam, BQ_LMD, 0x55) && holds(exam, BQ_LMD, 0xAA) &&
               holds(exam, BQ_LMD, 0xFF) && holds(exam, BQ_NACH, 0x55) &&
               holds(exam, BQ_NACH, 0xAA);
    if (holds(exam, BQ_BATID, 0x55) && holds(exam, BQ_BATID, 0xAA))
        find(exam, HEALTH_MEMORY, HEALTH_GOOD,
             "Every bit of LMD, NACH and BATID took both values.");
    probe_wait(probe, PROBE_NOTICE_S);
    flags2 = probe_read(probe, BQ_FLGS2);
    if (flags2 & (FLGS2_DR | FLGS2_OVLD))
        find(exam, HEALTH_MEMORY, HEALTH_FAULTY,
             "A flag is stuck: with no current, FLGS2 shows a heavy discharge (%02Xh).", flags2);
    return counters;
}

static bool lacks(struct probe *probe, enum bq_register_id id, int value)
{
    return bq_chip_register(probe->chip, id) && probe_read(probe, id) != value;
}

static bool check_straps(struct exam *exam)
{
    struct probe *probe = exam->probe;
    const struct bq_rules *rules = probe->chip->rules;
    const int pfc = probe->config.pfc / PAGE, nach = probe->config.full_on_reset ? pfc : 0;
    int lmd, read_nach;

    probe_start(probe, SMALL_LMD, 2);
    probe_reset(probe);
    lmd = probe_read(probe, BQ_LMD);
    read_nach = (probe_read_word(probe, BQ_NACH) + PAGE / 2) / PAGE;
    if (lacks(probe, BQ_DMF, rules->reset_dmf) || lacks(probe, BQ_VTS, rules->reset_vts))
        find(exam, HEALTH_STRAPS, HEALTH_FAULTY,
             "The chip is probably not a %s: it lacks one of that chip's registers.",
             probe->chip->name);
    if (lmd != pfc || read_nach != nach)
        find(exam, HEALTH_STRAPS, HEALTH_FAULTY,
             "The chip has other straps, or is not a %s: a reset gives LMD %02Xh and NACH %02Xh, "
             "where gauge.straps calls for %02Xh and %02Xh.",
             probe->chip->name, lmd, read_nach, pfc, nach);
    find(exam, HEALTH_STRAPS, HEALTH_GOOD,
         "A reset gives the straps' LMD, %02Xh, and leaves the gauge %s.", pfc,
         nach ? "full" : "empty");
    return state_of(exam, HEALTH_STRAPS) == HEALTH_GOOD;
}

/* One temperature cannot show a thermometer good, but it can show it far out. */
static void check_temperature(struct exam *exam, double gap_c, double temp_c)
{
    const unsigned step = exam->probe->temp_step;
    const double low_c = isnan(temp_c) ? COLDEST_ROOM_C : temp_c - gap_c - LIMIT_TEMP_C;
    const double high_c = isnan(temp_c) ? WARMEST_ROOM_C : temp_c + gap_c + LIMIT_TEMP_C;

    if (step < bqi_temp_step((int64_t)(low_c * 1e3)) ||
        step > bqi_temp_step((int64_t)(high_c * 1e3)))
        find(exam, HEALTH_TEMPERATURE, HEALTH_FAULTY,
             "The chip takes its temperature for about %d C, which %s.", 10 * (int)step - 35,
             isnan(temp_c) ? "no room is" : "is far from the bench's");
    else
        find(exam, HEALTH_TEMPERATURE, HEALTH_UNTESTED,
             "It reads about %d C. To test it, warm the chip by 20 C and watch TMP.",
             10 * (int)step - 35);
}

/* Blames `check` if the measurement is out. Otherwise, with `decides`, finds it good if it is
 * known. */
static void judge(struct exam *exam, enum measured which, enum health_check check, bool decides)
{
    const struct examination *result = exam->result;
    char text[WORDING_SIZE];

    wording_sentence(result->of, which, text);
    if (measure_is_out(result->of, which, result->bench_pct))
        find(exam, check, HEALTH_FAULTY, "%s", text);
    else if (decides)
        find(exam, check, measure_is_known(&result->of[which]) ? HEALTH_GOOD : HEALTH_UNTESTED,
             "%s", text);
}

static void judge_gain(struct exam *exam, enum measured which, enum health_check check,
                       const char *what)
{
    const struct measurement *gain = &exam->result->of[which];
    const double error_pct = (gain->low + gain->high) / 2;

    if (!measure_is_out(exam->result->of, which, exam->result->bench_pct) &&
        gain->high - gain->low > LIMIT_GAIN_PCT)
        find(exam, check, HEALTH_UNTESTED,
             "Its gain in %s could not be measured finely, since its offset is unknown.", what);
    else if (!measure_is_out(exam->result->of, which, exam->result->bench_pct))
        judge(exam, which, check, true);
    else if (error_pct < -110)
        find(exam, check, HEALTH_FAULTY,
             "The chip counts %s backwards: are SR and its ground swapped?", what);
    else if (error_pct < -95)
        find(exam, check, HEALTH_FAULTY, "The chip does not count %s.", what);
    else
        find(exam, check, HEALTH_FAULTY,
             "The chip counts %s %.0f %% %s, where a healthy one is within %.1f %%.", what,
             fabs(error_pct), error_pct < 0 ? "low" : "high", gain->max);
}

static void measure(struct exam *exam, enum measured which, enum health_check check)
{
    struct measurement *measurement = &exam->result->of[which];
    const struct measurement before = *measurement;
    struct probe_tries tries = {0};

    if (!measurement->exists)
        return;
    while (probe_again(exam->probe, &tries)) {
        *measurement = before;
        measure_threshold(exam->probe, which, measurement);
    }
    exam->result->has_gaps |= tries.spoiled;
    if (exam->probe->failed || tries.spoiled)
        *measurement = before;
    judge(exam, which, check, which == MEASURED_EDV);
}

/* Only a gross fault shows so soon. */
static void check_self_discharge(struct exam *exam)
{
    struct probe *probe = exam->probe;
    int lost;

    probe_start(probe, UINT8_MAX, UINT8_MAX);
    lost = probe_read_word(probe, BQ_NACH);
    probe_wait(probe, REST_S);
    lost -= probe_read_word(probe, BQ_NACH);
    if (lost > 3 + 2 * REST_S / probe_self_count_s(probe, UINT8_MAX * PAGE))
        find(exam, HEALTH_SELF_DISCHARGE, HEALTH_FAULTY,
             "At rest the chip takes off about %.0f %% an hour, far more than it should.",
             lost * 100.0 * 3600 / REST_S / (UINT8_MAX * PAGE));
}

static bool counts_well(const struct exam *exam)
{
    return state_of(exam, HEALTH_CHARGE_COUNT) == HEALTH_GOOD &&
           state_of(exam, HEALTH_DISCHARGE_COUNT) == HEALTH_GOOD;
}

static void check_counting(struct exam *exam)
{
    struct examination *result = exam->result;
    struct examination measured = *result;
    struct probe_tries tries = {0};
    bool kept = true;

    tell(exam, "Measuring the gain and the offset");
    while (probe_again(exam->probe, &tries)) {
        measured = *result;
        kept = measure_counting(exam->probe, measured.of);
    }
    result->has_gaps |= tries.spoiled;
    if (!kept) {
        find(exam, HEALTH_MEMORY, HEALTH_FAULTY,
             "The chip forgot its capacity when the current came on: it resets. Check its supply.");
        return;
    }
    if (exam->probe->failed || tries.spoiled)
        return;
    *result = measured;
    judge_gain(exam, MEASURED_DISCHARGE_GAIN, HEALTH_DISCHARGE_COUNT, "discharge");
    judge_gain(exam, MEASURED_CHARGE_GAIN, HEALTH_CHARGE_COUNT, "charge");
    /* A wrong scale would move every threshold of SR too. */
    if (state_of(exam, HEALTH_CHARGE_COUNT) == HEALTH_FAULTY ||
        state_of(exam, HEALTH_DISCHARGE_COUNT) == HEALTH_FAULTY)
        return;
    judge(exam, MEASURED_OFFSET, HEALTH_OFFSET, true);
    if (state_of(exam, HEALTH_OFFSET) == HEALTH_GOOD)
        check_self_discharge(exam);
    tell(exam, "Measuring the dead bands");
    measure(exam, MEASURED_CHARGE_DEAD_BAND, HEALTH_OFFSET);
    if (state_of(exam, HEALTH_SELF_DISCHARGE) != HEALTH_FAULTY)
        measure(exam, MEASURED_DISCHARGE_DEAD_BAND, HEALTH_OFFSET);
    if (state_of(exam, HEALTH_MEMORY) == HEALTH_FAULTY ||
        state_of(exam, HEALTH_OFFSET) == HEALTH_FAULTY)
        return;
    tell(exam, "Measuring the discharge bands");
    for (int band = 0; band < BQ_MAX_BANDS; band++)
        measure(exam, MEASURED_BAND + band, HEALTH_DISCHARGE_COUNT);
}

/* Leaves the chip full, if it is good. */
static void check_full(struct exam *exam)
{
    struct probe *probe = exam->probe;
    int nac;

    tell(exam, "Charging to full");
    probe_start(probe, SMALL_LMD, SMALL_LMD - 1);
    probe_flow(probe, CHARGE, PROBE_VALID_COUNTS + 30);
    nac = probe_read_word(probe, BQ_NACH);
    probe_rest(probe);
    if (nac != SMALL_LMD * PAGE)
        find(exam, HEALTH_FULL, HEALTH_FAULTY,
             "A charge leaves the chip at %.0f %% of its capacity, not at full.",
             100.0 * nac / (SMALL_LMD * PAGE));
    else if (probe_flag(probe, FLGS1_BRP))
        find(exam, HEALTH_FULL, HEALTH_FAULTY,
             "The chip counts up to its capacity, but does not take that as full: BRP stays set.");
    else
        find(exam, HEALTH_FULL, HEALTH_GOOD, "A charge stopped at LMD, and cleared BRP.");
}

static void check_learning(struct exam *exam)
{
    struct probe *probe = exam->probe;
    int counted, lmd;

    tell(exam, "Teaching it a capacity");
    probe_move(probe, DISCHARGE, 2.4 * PAGE);
    counted = SMALL_LMD * PAGE - probe_read_word(probe, BQ_NACH);
    probe_set_sb(probe, probe_empty_sb_uv(probe));
    probe_set_sb(probe, probe_healthy_sb_uv(probe));
    probe_move(probe, CHARGE, PROBE_VALID_COUNTS);
    lmd = probe_read(probe, BQ_LMD);
    if (lmd == SMALL_LMD)
        find(exam, HEALTH_LEARNING, HEALTH_FAULTY,
             "The chip does not learn: a discharge from full to empty left LMD as it was.");
    else if (lmd < (counted - 16) / PAGE || lmd > (counted + 16) / PAGE ||
             probe_flag(probe, FLGS1_CI))
        find(exam, HEALTH_LEARNING, HEALTH_FAULTY,
             "The chip learns wrongly: %d counts from full to empty should make LMD %d and clear "
             "CI, and made it %d.",
             counted, counted / PAGE, lmd);
    else
        find(exam, HEALTH_LEARNING, HEALTH_GOOD,
             "%d counts from full to empty made LMD %d, and cleared CI.", counted, lmd);
}

static void check_all(struct exam *exam, const struct compare_allowances *allowances, double temp_c)
{
    const bool counters = check_memory(exam);

    if (counters && !check_straps(exam))
        return;
    check_temperature(exam, allowances->temp_gap_c, temp_c);
    if (counters)
        check_counting(exam);
    tell(exam, "Measuring the thresholds of SB");
    for (int which = MEASURED_EDV; which <= MEASURED_MCV; which++)
        measure(exam, which, HEALTH_EDV);
    if (!counts_well(exam) || state_of(exam, HEALTH_OFFSET) != HEALTH_GOOD)
        return;
    check_full(exam);
    if (exam->probe->temp_step < STEP_0_C)
        find(exam, HEALTH_LEARNING, HEALTH_UNTESTED,
             "No chip learns while it takes the temperature for below 0 C.");
    else if (state_of(exam, HEALTH_FULL) == HEALTH_GOOD &&
             state_of(exam, HEALTH_EDV) == HEALTH_GOOD)
        check_learning(exam);
}

void examine(struct probe *probe, const struct compare_allowances *allowances, double temp_c,
             struct examination *result)
{
    struct exam exam = {probe, result, HEALTH_CHECK_COUNT};
    const char *misfit = probe_misfit(probe);

    *result = (struct examination){.bench_pct = allowances->adc_gain_pct};
    health_clear(&result->health,
                 "It was not reached: mend what ended the test, and run it again.");
    measure_list(probe, allowances->chip_supply_v, result->of);
    find(&exam, HEALTH_SELF_DISCHARGE, HEALTH_UNTESTED,
         "It takes hours to test: leave the chip full and at rest overnight.");
    if (misfit) {
        find(&exam, HEALTH_STRAPS, HEALTH_FAULTY, "The chip is not a %s with these straps. %s",
             probe->chip->name, misfit);
    } else if (!probe->failed) {
        result->written = true;
        probe->deadline_s = probe_time_s(probe) + 0.75 * EXAMINE_LIMIT_S;
        check_all(&exam, allowances, temp_c);
        result->restored = probe_end(probe);
    }
    find(&exam, HEALTH_LINK, HEALTH_GOOD, "The chip answered every read.");
    health_sum_up(&result->health, exam.cause == HEALTH_CHECK_COUNT ? HEALTH_LINK : exam.cause);
    /* Half a test passes no chip. */
    if ((probe->failed || result->has_gaps) && result->health.state != HEALTH_FAULTY) {
        result->health.state = HEALTH_UNTESTED;
        snprintf(result->health.text, sizeof(result->health.text), "%s",
                 result->has_gaps
                     ? "The ADC's samples kept breaking off; try again with the machine idle."
                     : "The test did not reach its end.");
    }
}
