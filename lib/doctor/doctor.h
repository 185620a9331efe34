/*
 * Checks a bench's wiring, link, ADC and store, and says what to mend. It only reads, and knows the
 * bench by the API's replies alone, so that the client can check a daemon of any release.
 */
#ifndef LIB_DOCTOR_DOCTOR_H
#define LIB_DOCTOR_DOCTOR_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "lib/text/error.h"

enum finding { FINDING_OK, FINDING_NOTE, FINDING_WARNING, FINDING_FAULT };

enum doctor_question { DOCTOR_STATUS, DOCTOR_DIAGNOSTICS, DOCTOR_STORE_CHECK };

/* Fill in the first group, and leave the rest as zeros. */
struct doctor {
    const char *url; /* the daemon's */
    void *context;
    /* A new value, as the route of that name gives it, or NULL with the error. */
    json_t *(*ask)(void *context, enum doctor_question question, struct error *error);
    /* A byte of the chip's, or -1 with the error, which is ERROR_NO_REPLY for silence. */
    int (*read)(void *context, uint8_t address, struct error *error);
    /* Hears of each finding as it is made. It may be NULL. */
    void (*tell)(const char *check, enum finding finding, const char *text);

    json_t *findings;
    enum finding worst;
    bool has_adapter; /* the chip is reached through a serial port */
};

/* -1, and no findings, if the daemon could not be asked. */
int doctor_check_bench(struct doctor *doctor, struct error *error);
/* Says what was found and, unless all is well, what to do about it. */
__attribute__((format(printf, 4, 5))) void doctor_report(struct doctor *doctor, const char *check,
                                                         enum finding finding, const char *format,
                                                         ...);
/* A new object of `ok` and `findings`, which it takes from the doctor. */
json_t *doctor_finish(struct doctor *doctor);

#endif
