/* The checks that `bqbench doctor` makes of its own machine. Those of the bench are shared. */
#ifndef CLIENTS_DOCTOR_H
#define CLIENTS_DOCTOR_H

#include "lib/doctor/doctor.h"

/* How late the DQ host may wake before a pulse leaves the data sheet's window. */
#define DOCTOR_LATENCY_LIMIT_US 600

/* doctor_machine.c: what a daemon started here, by this user, would meet. */
void doctor_check_machine(struct doctor *doctor);
/* doctor_serial.c */
void doctor_check_port_takers(struct doctor *doctor, bool has_adapter);

#endif
