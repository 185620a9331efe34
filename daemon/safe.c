#include "daemon/safe.h"

#include <signal.h>

#include "daemon/bench/bench.h"
#include "daemon/log/log.h"
#include "lib/text/text.h"

static int switch_off(const char *chip, struct gpio_spec spec, const char *name)
{
    struct gpio_line *line;
    struct error error;

    if (!spec.used)
        return 0;
    line = gpio_line_open(chip, spec, GPIO_OUTPUT, false, &error);
    if (!line) {
        log_line(LEVEL_ERROR, "cannot switch the %s off: %s", name, error.text);
        return -1;
    }
    gpio_line_close(line);
    return 0;
}

static int free_wire(const char *chip, const struct dq_setting *setting, const char *name)
{
    struct error error;

    if (setting->mode != DQ_ON_GPIO || dq_wiring_release(chip, &setting->wiring, &error) == 0)
        return 0;
    log_line(LEVEL_ERROR, "cannot free the wire of %s: %s", name, error.text);
    return -1;
}

/* The ADC steers it there, so this takes half a second; or 2 s, if it fails. */
static int rest_stimulus(const struct settings *settings)
{
    const struct front_end *front_end = &settings->front_end;
    struct error error;

    if (!settings->has_stimulus ||
        servo_make_safe(&settings->dac, &settings->adc,
                        (struct servo_front_end){front_end->sr_scale, front_end->sr_offset_uv,
                                                 front_end->sb_scale},
                        &error) == 0)
        return 0;
    log_line(LEVEL_ERROR, "cannot be sure that the stimulus is at rest: %s", error.text);
    return -1;
}

int safe_outputs(const struct settings *settings)
{
    const char *chip = settings->adc.gpio_chip;
    int result = 0;

    for (unsigned i = 0; i < settings->output_count; i++)
        result |= switch_off(chip, settings->outputs[i].line, settings->outputs[i].name);
    for (size_t i = 0; i < BQ_MAX_LEDS; i++)
        result |= switch_off(chip, settings->led_lines[i], "LED");
    result |= switch_off(chip, settings->empty_line, "LED");
    result |= free_wire(chip, &settings->host, "dq.host");
    result |= free_wire(chip, &settings->slave, "dq.slave");
    return result | rest_stimulus(settings);
}

static void on_crash(int signal_number)
{
    bench_drop_outputs_now();
    dq_wiring_release_all();
    raise(signal_number);
}

void safe_guard_process(void)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGQUIT, SIGSYS};
    const struct sigaction action = {.sa_handler = on_crash, .sa_flags = (int)SA_RESETHAND};

    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        sigaction(fatal[i], &action, NULL);
    /* Ctrl-Z would freeze the interlocks with the charger on. */
    signal(SIGTSTP, SIG_IGN);
    signal(SIGTTOU, SIG_IGN);
}
