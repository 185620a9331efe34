/* What is refused before any line is touched. The rig tests the lines themselves. */
#include <string.h>

#include "hal/dq/host.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

static const struct {
    const char *chip;
    struct dq_wiring wiring;
    const char *message;
} refused[] = {
    {"", {.drive = {true, true, 20}}, "add a sense line, as in !20,21"},
    {"", {{true, false, 20}, {true, true, 20}}, "are both 20"},
    {"/dev/null", {.drive = {true, false, 20}}, "/dev/null is not a usable GPIO chip"},
    {"gpiochip-none", {.drive = {true, false, 20}}, "there is no GPIO chip /dev/gpiochip-none"},
};

TEST_EACH(impossible_wiring_is_refused_with_its_cause, COUNT_OF(refused))
{
    struct error error;

    /* More often than there are ports, so that a failure that kept one would show. */
    for (int i = 0; i < 10; i++)
        ck_assert_ptr_null(dq_host_open_gpio(refused[_i].chip, &refused[_i].wiring, -1, &error));
    ck_assert_msg(strstr(error.text, refused[_i].message), "%s", error.text);
}
