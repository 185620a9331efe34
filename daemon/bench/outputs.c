#include "daemon/bench/outputs.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>

#include "daemon/log/log.h"
#include "hal/clock.h"
#include "lib/text/text.h"

#define PRESS_NS (200 * NS_PER_MS)

struct output_kind {
    int (*set)(struct outputs *outputs, unsigned index, bool on, struct error *error);
    int64_t dead_time_ns; /* between one of the charger and the load going off, and either on */
    bool logs_trips;
};

/* Outside struct outputs, where a signal handler can find them. A process has one bench. */
static struct gpio_line *_Atomic lines[MAX_BENCH_OUTPUTS];

void outputs_drop_lines_now(void)
{
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct gpio_line *line = lines[i];

        if (line)
            gpio_line_set(line, false);
    }
}

static void close_line(unsigned index)
{
    gpio_line_close(atomic_exchange(&lines[index], NULL));
}

/* A line that fails is closed, so that it is opened again, off, as soon as that works. */
static int set_line(struct outputs *outputs, unsigned index, bool on, struct error *error)
{
    const struct output_state *output = &outputs->states[index];
    struct gpio_line *line = lines[index];

    if (!line)
        return error_set_kind(error, ERROR_CONFLICT, "its line is not available: %s",
                              outputs->journal->problems[PROBLEM_OUTPUTS]);
    if (gpio_line_set(line, on) == 0)
        return 0;
    error_set_kind(error, ERROR_CONFLICT,
                   "line %u of outputs.%s cannot be set (%s), and may be on: disconnect it",
                   output->line.offset, output->name, strerror(errno));
    journal_problem(outputs->journal, PROBLEM_OUTPUTS, error->text);
    close_line(index);
    return -1;
}

/* The stimulus learns of it through outputs_power(). */
static int set_modelled(struct outputs *outputs, unsigned index, bool on, struct error *error)
{
    (void)outputs, (void)index, (void)on, (void)error;
    return 0;
}

/* A relay takes a moment to open, and must have before the other one closes. */
static const struct output_kind on_a_line = {set_line, 50 * NS_PER_MS, true};
static const struct output_kind in_the_model = {set_modelled, 0, false};

static int find(const struct outputs *outputs, const char *name)
{
    for (unsigned i = 0; i < outputs->count; i++)
        if (strcmp(outputs->states[i].name, name) == 0)
            return (int)i;
    return -1;
}

static enum output_role role_of(const char *name)
{
    if (!output_switches_power(name))
        return ROLE_NONE;
    return strcmp(name, OUTPUT_LOAD) == 0 ? ROLE_LOAD : ROLE_CHARGER;
}

static void add(struct outputs *outputs, const char *name, struct gpio_spec line, bool model_power)
{
    /* Limits on simulated voltages protect nothing, so a real charger's line then stays off. */
    const bool modelled = model_power && output_switches_power(name);
    struct output_state *output = &outputs->states[outputs->count];

    outputs->wirings[outputs->count++] = (struct output_wiring){
        .kind = modelled ? &in_the_model : &on_a_line, .role = role_of(name)};
    *output = (struct output_state){.line = line, .simulated = modelled};
    text_copy(output->name, sizeof(output->name), name);
    if (modelled && line.used)
        log_line(LEVEL_WARNING,
                 "the source is simulated, so outputs.%s drives the model and line %u stays off",
                 name, line.offset);
}

void outputs_init(struct outputs *outputs, const struct settings *settings, bool model_power,
                  struct journal *journal)
{
    *outputs = (struct outputs){.gpio_chip = settings->adc.gpio_chip, .journal = journal};
    for (unsigned i = 0; i < settings->output_count; i++)
        add(outputs, settings->outputs[i].name, settings->outputs[i].line, model_power);
    if (model_power && find(outputs, OUTPUT_CHARGER) < 0)
        add(outputs, OUTPUT_CHARGER, (struct gpio_spec){0}, true);
    if (model_power && find(outputs, OUTPUT_LOAD) < 0)
        add(outputs, OUTPUT_LOAD, (struct gpio_spec){0}, true);
}

void outputs_open(struct outputs *outputs)
{
    struct error problem = {0};

    for (unsigned i = 0; i < outputs->count; i++) {
        const struct output_state *output = &outputs->states[i];

        if (!output->line.used || lines[i])
            continue;
        lines[i] = gpio_line_open(outputs->gpio_chip, output->line, GPIO_OUTPUT, false, &problem);
        if (!lines[i])
            error_prefix(&problem, "outputs.%s", output->name);
    }
    journal_problem(outputs->journal, PROBLEM_OUTPUTS, problem.text);
}

static int drive(struct outputs *outputs, unsigned index, bool on, struct error *error)
{
    struct output_state *output = &outputs->states[index];
    const struct output_wiring *wiring = &outputs->wirings[index];
    const int result = wiring->kind->set(outputs, index, on, error);

    if (output->on && !on && wiring->role != ROLE_NONE)
        outputs->power_off_ns = clock_now_ns();
    output->on = on && result == 0;
    outputs->changed = true;
    return result;
}

/* The line goes first, and the words after. */
static void drop(struct outputs *outputs, unsigned index, bool tripped, const char *reason)
{
    struct output_state *output = &outputs->states[index];
    struct error ignored; /* set_line() has raised the problem */

    if (!output->on)
        return;
    drive(outputs, index, false, &ignored);
    output->tripped = tripped;
    text_copy(output->reason, sizeof(output->reason), reason);
    journal_event(outputs->journal, tripped ? "interlock" : "output", "The %s went off: %s.",
                  output->name, reason);
    if (!tripped)
        return;
    output->trips++;
    output->trip_us = outputs->journal->time_us;
    text_copy(output->trip_reason, sizeof(output->trip_reason), reason);
    if (outputs->wirings[index].kind->logs_trips)
        log_line(LEVEL_WARNING, "the %s went off: %s", output->name, reason);
}

void outputs_drop_all(struct outputs *outputs, const char *reason)
{
    for (unsigned i = 0; i < outputs->count; i++)
        drop(outputs, i, false, reason);
}

void outputs_drop_leased(struct outputs *outputs, const char *reason)
{
    for (unsigned i = 0; i < outputs->count; i++)
        if (outputs->wirings[i].leased)
            drop(outputs, i, false, reason);
}

/* At most one of the two is on. */
static int find_powered(const struct outputs *outputs)
{
    for (unsigned i = 0; i < outputs->count; i++)
        if (outputs->states[i].on && outputs->wirings[i].role != ROLE_NONE)
            return (int)i;
    return -1;
}

enum output_role outputs_power(const struct outputs *outputs)
{
    const int index = find_powered(outputs);

    return index < 0 ? ROLE_NONE : outputs->wirings[index].role;
}

int64_t outputs_deadline_us(const struct outputs *outputs, const struct limits *limits)
{
    const int index = find_powered(outputs);

    return index < 0 ? NEVER : outputs->states[index].on_since_us + interlock_on_max_us(limits);
}

static bool forbids(const struct output_conditions *conditions, enum output_role role,
                    int64_t on_us, char reason[REASON_SIZE])
{
    size_t length;

    if (interlock_forbids(conditions->limits, &conditions->measured, role, on_us, reason))
        return true;
    if (!conditions->calibrated ||
        !interlock_forbids(conditions->limits, &conditions->uncalibrated, role, on_us, reason))
        return false;
    length = strlen(reason);
    snprintf(reason + length, REASON_SIZE - length,
             ", before calibration; if the calibration is right, put its scale in the settings");
    return true;
}

bool outputs_enforce(struct outputs *outputs, const struct output_conditions *conditions)
{
    const int index = find_powered(outputs);
    char reason[REASON_SIZE];

    if (index < 0 || !forbids(conditions, outputs->wirings[index].role,
                              conditions->time_us - outputs->states[index].on_since_us, reason))
        return false;
    drop(outputs, (unsigned)index, true, reason);
    return true;
}

static int prepare_power(struct outputs *outputs, unsigned index,
                         const struct output_conditions *conditions, struct error *error)
{
    const struct output_wiring *wiring = &outputs->wirings[index];
    const int other = find_powered(outputs);
    char reason[REASON_SIZE];

    if (other >= 0)
        return error_set_kind(
            error, ERROR_CONFLICT,
            "the %s is on, and the two are never on together; switch it off first",
            outputs->states[other].name);
    if (forbids(conditions, wiring->role, 0, reason))
        return error_set_kind(error, ERROR_CONFLICT, "the %s stays off: %s",
                              outputs->states[index].name, reason);
    if (wiring->kind->dead_time_ns)
        clock_sleep_until(outputs->power_off_ns + wiring->kind->dead_time_ns);
    return 0;
}

int outputs_set(struct outputs *outputs, unsigned index, bool on, bool leased,
                const struct output_conditions *conditions, struct error *error)
{
    struct output_state *output = &outputs->states[index];
    struct output_wiring *wiring = &outputs->wirings[index];

    /* Switching on again does not restart the time that it may stay on. */
    if (output->on == on) {
        wiring->leased |= leased;
        return 0;
    }
    if (on && wiring->role != ROLE_NONE && prepare_power(outputs, index, conditions, error) < 0)
        return -1;
    if (drive(outputs, index, on, error) < 0)
        return -1;
    wiring->leased = leased;
    output->on_since_us = conditions->time_us;
    output->tripped = false;
    output->reason[0] = '\0';
    journal_event(outputs->journal, "output", "The %s was switched %s.", output->name,
                  on ? "on" : "off");
    return 0;
}

int outputs_press_button(struct outputs *outputs, int64_t now_ns, struct error *error)
{
    const int disp = find(outputs, OUTPUT_DISP);

    if (disp < 0)
        return error_set_kind(error, ERROR_CONFLICT,
                              "nothing is wired to the chip's DISP pin; set outputs.disp");
    if (drive(outputs, (unsigned)disp, true, error) < 0)
        return -1;
    outputs->release_ns = now_ns + PRESS_NS;
    return 0;
}

void outputs_release_button(struct outputs *outputs, int64_t now_ns)
{
    struct error ignored; /* set_line() has raised the problem */

    if (!outputs->release_ns || now_ns < outputs->release_ns)
        return;
    outputs->release_ns = 0;
    drive(outputs, (unsigned)find(outputs, OUTPUT_DISP), false, &ignored);
}

void outputs_close(struct outputs *outputs)
{
    outputs_drop_all(outputs, "the daemon stopped");
    for (unsigned i = 0; i < outputs->count; i++)
        close_line(i);
}
