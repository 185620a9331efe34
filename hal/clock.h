/* The machine's clocks. */
#ifndef HAL_CLOCK_H
#define HAL_CLOCK_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)
#define US_PER_S INT64_C(1000000)
#define CLOCK_BOOT_ID_SIZE 40

struct timespec clock_timespec(int64_t time_ns);
/* CLOCK_MONOTONIC, which also stamps GPIO edges. */
int64_t clock_now_ns(void);
void clock_sleep_until(int64_t deadline_ns);
/* The time of day, in seconds since 1970. It may jump: use it for labels only. */
double clock_unix_s(void);
/* False while the time of day is known to be a guess, as on a Pi that NTP has yet to answer. */
bool clock_is_set(void);

/* Names this boot of the machine, or is "". Only readings of clock_boot_s() within one compare. */
void clock_boot_id(char id[CLOCK_BOOT_ID_SIZE]);
/* Seconds since the machine booted. It never jumps. */
double clock_boot_s(void);

#endif
