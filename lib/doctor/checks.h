/* What the files in this folder share. */
#ifndef LIB_DOCTOR_CHECKS_H
#define LIB_DOCTOR_CHECKS_H

#include "lib/doctor/doctor.h"
#include "lib/reply/show.h"

/* adapter.c */
void doctor_check_adapter(struct doctor *doctor, const json_t *diagnostics);
/* chip.c: the link, and whether the chip is the configured one. */
void doctor_check_chip(struct doctor *doctor, const json_t *status);
/* store.c: `store` is from the diagnostics. */
void doctor_check_store(struct doctor *doctor, const json_t *store);

#endif
