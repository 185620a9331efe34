/* The named outputs: their lines, and switching them. interlock.c decides when they must drop. */
#include <errno.h>
#include <string.h>

#include "daemon/bench/internal.h"
#include "daemon/log/log.h"
#include "lib/text/text.h"

/* A relay takes a moment to open, and must have before the other one closes. */
#define DEAD_TIME_NS (50 * NS_PER_MS)
#define PRESS_NS (200 * NS_PER_MS)

/* Outside struct bench, where a signal handler can find them. A process has one bench. */
static struct gpio_line *_Atomic lines[MAX_OUTPUTS + 2];

void bench_drop_outputs_now(void)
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

static int find(const struct bench *bench, const char *name)
{
    for (unsigned i = 0; i < bench->now.output_count; i++)
        if (strcmp(bench->now.outputs[i].name, name) == 0)
            return (int)i;
    return -1;
}

static void add(struct bench *bench, const char *name, struct gpio_spec line)
{
    struct output_state *output = &bench->now.outputs[bench->now.output_count++];

    text_copy(output->name, sizeof(output->name), name);
    output->line = line;
    /* Limits on simulated voltages protect nothing, so a real charger's line then stays off. */
    output->simulated = bench->now.inputs.simulated && output_switches_power(name);
    if (output->simulated && line.used)
        log_line(LEVEL_WARNING,
                 "the source is simulated, so outputs.%s drives the model and line %u stays off",
                 name, line.offset);
}

void outputs_init(struct bench *bench)
{
    const struct settings *settings = bench->settings;

    for (unsigned i = 0; i < settings->output_count; i++)
        add(bench, settings->outputs[i].name, settings->outputs[i].line);
    if (settings->simulated && find(bench, OUTPUT_CHARGER) < 0)
        add(bench, OUTPUT_CHARGER, (struct gpio_spec){0});
    if (settings->simulated && find(bench, OUTPUT_LOAD) < 0)
        add(bench, OUTPUT_LOAD, (struct gpio_spec){0});
}

void outputs_open(struct bench *bench)
{
    struct error problem = {0};

    for (unsigned i = 0; i < bench->now.output_count; i++) {
        const struct output_state *output = &bench->now.outputs[i];

        if (!output->line.used || lines[i])
            continue;
        lines[i] = gpio_line_open(bench->settings->adc.gpio_chip, output->line, GPIO_OUTPUT, false,
                                  &problem);
        if (!lines[i])
            error_prefix(&problem, "outputs.%s", output->name);
    }
    problem_set(bench, PROBLEM_OUTPUTS, problem.text);
}

bool outputs_is_on(const struct bench *bench, const char *name)
{
    const int index = find(bench, name);

    return index >= 0 && bench->now.outputs[index].on;
}

/* A line that fails is closed, so that it is opened again, off, as soon as that works. */
static int drive(struct bench *bench, unsigned index, bool on, struct error *error)
{
    struct output_state *output = &bench->now.outputs[index];
    struct gpio_line *line = lines[index];

    if (!output->simulated && !line)
        return error_set_kind(error, ERROR_CONFLICT, "its line is not available: %s",
                              bench->now.problems[PROBLEM_OUTPUTS]);
    if (!output->simulated && gpio_line_set(line, on) != 0) {
        error_set_kind(error, ERROR_CONFLICT,
                       "line %u of outputs.%s cannot be set (%s), and may be on: disconnect it",
                       output->line.offset, output->name, strerror(errno));
        problem_set(bench, PROBLEM_OUTPUTS, error->text);
        close_line(index);
        output->on = false;
        return -1;
    }
    if (output->on && !on && output_switches_power(output->name))
        bench->outputs.power_off_ns = clock_now_ns();
    output->on = on;
    bench->recorder.wanted = true;
    return 0;
}

void outputs_drop(struct bench *bench, unsigned index, bool tripped, const char *reason)
{
    struct output_state *output = &bench->now.outputs[index];
    struct error ignored; /* drive() has raised the problem */

    if (!output->on)
        return;
    drive(bench, index, false, &ignored);
    output->tripped = tripped;
    text_copy(output->reason, sizeof(output->reason), reason);
    bench_event(bench, tripped ? "interlock" : "output", "The %s went off: %s.", output->name,
                reason);
    if (tripped && !output->simulated)
        log_line(LEVEL_WARNING, "the %s went off: %s", output->name, reason);
}

void outputs_drop_all(struct bench *bench, const char *reason)
{
    for (unsigned i = 0; i < bench->now.output_count; i++)
        outputs_drop(bench, i, false, reason);
}

static int prepare_power(struct bench *bench, const struct output_state *output,
                         struct error *error)
{
    const char *other = strcmp(output->name, OUTPUT_LOAD) == 0 ? OUTPUT_CHARGER : OUTPUT_LOAD;
    char reason[REASON_SIZE];

    if (outputs_is_on(bench, other))
        return error_set_kind(
            error, ERROR_CONFLICT,
            "the %s is on, and the two are never on together; switch it off first", other);
    if (interlock_forbids(bench, output->name, reason))
        return error_set_kind(error, ERROR_CONFLICT, "the %s stays off: %s", output->name, reason);
    if (!output->simulated)
        clock_sleep_until(bench->outputs.power_off_ns + DEAD_TIME_NS);
    return 0;
}

int outputs_switch(struct bench *bench, struct command *command)
{
    const struct output_request *request = &command->output;
    struct output_state *output = &bench->now.outputs[request->index];

    /* Switching on again does not restart the time that it may stay on. */
    if (output->on == request->on)
        return 0;
    if (request->on && output_switches_power(output->name) &&
        prepare_power(bench, output, command->error) < 0)
        return -1;
    if (drive(bench, request->index, request->on, command->error) < 0)
        return -1;
    if (output->simulated)
        sim_set_mode(bench, PACK_OUTPUTS);
    output->on_since_us = bench->now.time_us;
    output->tripped = false;
    output->reason[0] = '\0';
    bench_event(bench, "output", "The %s was switched %s.", output->name,
                request->on ? "on" : "off");
    return 0;
}

static int press_chip(struct bench *bench, struct command *command)
{
    const int disp = find(bench, OUTPUT_DISP);

    if (snapshot_require_chip(&bench->now, command->error) < 0)
        return -1;
    if (bench->now.dut.simulated) {
        bq_gauge_press(&bench->dut.sim.gauge);
        dut_restart_pass(bench);
        return 0;
    }
    if (disp < 0)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "nothing is wired to the chip's DISP pin; set outputs.disp");
    if (drive(bench, (unsigned)disp, true, command->error) < 0)
        return -1;
    bench->dut.pressed_ns = clock_now_ns();
    bench->outputs.release_ns = bench->dut.pressed_ns + PRESS_NS;
    return 0;
}

int outputs_press(struct bench *bench, struct command *command)
{
    if (command->access.target & TARGET_DUT && press_chip(bench, command) < 0)
        return -1;
    if (command->access.target & TARGET_EMU)
        bq_gauge_press(&bench->now.gauge);
    return 0;
}

void outputs_release_button(struct bench *bench, int64_t now_ns)
{
    struct error ignored; /* drive() has raised the problem */

    if (!bench->outputs.release_ns || now_ns < bench->outputs.release_ns)
        return;
    bench->outputs.release_ns = 0;
    drive(bench, (unsigned)find(bench, OUTPUT_DISP), false, &ignored);
}

void outputs_close(struct bench *bench)
{
    outputs_drop_all(bench, "the daemon stopped");
    for (unsigned i = 0; i < bench->now.output_count; i++)
        close_line(i);
}
