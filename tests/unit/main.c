#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/unit.h"

/* Only a hang takes this long, however slow the machine. */
#define TIMEOUT_S 600

static Suite *suite;
static uint64_t seed = 2011, state;

void unit_register(const char *file, const TTest *test, int count)
{
    static const char *current_file;
    static TCase *current;

    if (!suite)
        suite = suite_create("bqbench");
    if (!current_file || strcmp(current_file, file) != 0) {
        const char *slash = strrchr(file, '/');

        current_file = file;
        current = tcase_create(slash ? slash + 1 : file);
        tcase_set_timeout(current, TIMEOUT_S);
        suite_add_tcase(suite, current);
    }
    tcase_add_loop_test(current, test, 0, count);
}

void unit_seed_as(uint64_t fixed_seed, int stream)
{
    state = fixed_seed * 1000003 + (uint64_t)stream;
    state = unit_random();
}

void unit_seed(int stream)
{
    unit_seed_as(seed, stream);
}

/* SplitMix64. */
uint64_t unit_random(void)
{
    uint64_t bits = state += 0x9e3779b97f4a7c15;

    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

int64_t unit_between(int64_t low, int64_t high)
{
    const uint64_t span = (uint64_t)high - (uint64_t)low + 1;

    return (int64_t)((uint64_t)low + (span ? unit_random() % span : unit_random()));
}

int main(void)
{
    const char *chosen = getenv("BQBENCH_SEED");
    SRunner *runner = srunner_create(suite);
    int failed;

    if (chosen)
        seed = strtoull(chosen, NULL, 10);
    printf("BQBENCH_SEED=%" PRIu64 "\n", seed);
    fflush(stdout);
    srunner_run_all(runner, CK_ENV);
    failed = srunner_ntests_failed(runner) > 0 || srunner_ntests_run(runner) == 0;
    srunner_free(runner);
    return failed;
}
