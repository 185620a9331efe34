/* What every Check program shares: registration of tests, and seeded random numbers. */
#ifndef TESTS_UNIT_UNIT_H
#define TESTS_UNIT_UNIT_H

#include <check.h>
#include <stdint.h>

void unit_register(const char *file, const TTest *test, int count);

/* Defines and registers a test that runs `count` times, with `_i` from 0. It ends with its brace.
 */
#define TEST_EACH(name, count)                                                                     \
    static void name##_register(void) __attribute__((constructor));                                \
    static void name##_body(int _i);                                                               \
    START_TEST(name)                                                                               \
    {                                                                                              \
        name##_body(_i);                                                                           \
    }                                                                                              \
    END_TEST                                                                                       \
    static void name##_register(void)                                                              \
    {                                                                                              \
        unit_register(__FILE__, name, (int)(count));                                               \
    }                                                                                              \
    static void name##_body(int _i __attribute__((unused)))

#define TEST(name) TEST_EACH(name, 1)

/* Starts stream number `stream` of the run's seed, which is printed, and set by BQBENCH_SEED. */
void unit_seed(int stream);
/* As that would with this BQBENCH_SEED, whatever it is now. */
void unit_seed_as(uint64_t fixed_seed, int stream);
uint64_t unit_random(void);
int64_t unit_between(int64_t low, int64_t high); /* both included */

#endif
