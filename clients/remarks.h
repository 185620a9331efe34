/* What must be said of a run beside its verdict, wherever that is shown. */
#ifndef CLIENTS_REMARKS_H
#define CLIENTS_REMARKS_H

#include "clients/print.h"

/* A sentence on the samples and events that the store did not keep, or "". */
struct line remarks_loss(const json_t *run);

#endif
