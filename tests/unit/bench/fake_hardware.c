#include "tests/unit/bench/fake_hardware.h"

#include <errno.h>
#include <pthread.h>

#include "hal/clock.h"

#define QUEUE_SIZE 64

/* Each takes the symbol that --wrap sends the real function's callers to. */
struct gpio_line *fake_open(const char *chip, struct gpio_spec spec, enum gpio_mode mode,
                            bool level, struct error *error) __asm__("__wrap_gpio_line_open");
int fake_set(struct gpio_line *line, bool level) __asm__("__wrap_gpio_line_set");
void fake_close(struct gpio_line *line) __asm__("__wrap_gpio_line_close");
bool fake_take(struct sampler *sampler, struct adc_sample *sample) __asm__("__wrap_sampler_take");
void fake_sleep(int64_t deadline_ns) __asm__("__wrap_clock_sleep_until");
void real_sleep(int64_t deadline_ns) __asm__("__real_clock_sleep_until");

struct gpio_line fake_lines[FAKE_LINES];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct adc_sample queue[QUEUE_SIZE], held;
static unsigned pushed, taken;
static bool holding, just_gave;
static _Thread_local bool samples_held;

struct gpio_line *fake_open(const char *chip, struct gpio_spec spec, enum gpio_mode mode,
                            bool level, struct error *error)
{
    (void)chip, (void)mode;
    if (spec.offset >= FAKE_LINES) {
        error_set(error, "there is no such line");
        return NULL;
    }
    fake_lines[spec.offset].level = level;
    return &fake_lines[spec.offset];
}

int fake_set(struct gpio_line *line, bool level)
{
    if (line->broken) {
        errno = EIO;
        return -1;
    }
    line->rises += level && !line->level;
    line->level = level;
    return 0;
}

void fake_close(struct gpio_line *line)
{
    (void)line;
}

void fake_adc_push(struct adc_sample sample)
{
    queue[pushed++ % QUEUE_SIZE] = sample;
}

void fake_adc_hold(struct adc_sample sample)
{
    pthread_mutex_lock(&lock);
    held = sample;
    holding = true;
    pthread_mutex_unlock(&lock);
}

bool fake_take(struct sampler *sampler, struct adc_sample *sample)
{
    bool found;

    (void)sampler;
    pthread_mutex_lock(&lock);
    samples_held = holding;
    found = just_gave = holding ? !just_gave : taken < pushed;
    if (found)
        *sample = holding ? held : queue[taken++ % QUEUE_SIZE];
    if (found && holding)
        sample->time_ns = clock_now_ns();
    pthread_mutex_unlock(&lock);
    return found;
}

/* A whole bench's thread does not wait for its relays, so that a test can switch them often. */
void fake_sleep(int64_t deadline_ns)
{
    if (!samples_held)
        real_sleep(deadline_ns);
}
