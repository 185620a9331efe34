/* The checks of `bqbench doctor`. */
#ifndef CLIENTS_DOCTOR_H
#define CLIENTS_DOCTOR_H

#include "clients/show.h"

/* How late the DQ host may wake before a pulse leaves the data sheet's window. */
#define DOCTOR_LATENCY_LIMIT_US 600

enum finding { FINDING_OK, FINDING_NOTE, FINDING_WARNING, FINDING_FAULT };

struct doctor {
    const struct cli *cli;
    json_t *findings;
    enum finding worst;
};

/* Says what was found and, unless all is well, what to do about it. */
__attribute__((format(printf, 4, 5))) void doctor_report(struct doctor *doctor, const char *check,
                                                         enum finding finding, const char *format,
                                                         ...);

/* doctor_machine.c: what a daemon started here, by this user, would meet. */
void doctor_check_machine(struct doctor *doctor);
/* doctor_serial.c: the daemon's adapter, and programs on this machine that take serial ports. */
void doctor_check_adapter(struct doctor *doctor, const json_t *diagnostics);
void doctor_check_port_takers(struct doctor *doctor, bool has_adapter);
/* doctor_chip.c: the link, and whether the chip is the configured one. It only reads. */
void doctor_check_chip(struct doctor *doctor, const json_t *status);
/* doctor_store.c: `store` is from the diagnostics. */
void doctor_check_store(struct doctor *doctor, const json_t *store);

#endif
