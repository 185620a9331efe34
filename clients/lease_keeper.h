/* Renews the client's lease while it follows a run, so that the lease cannot end under it. */
#ifndef CLIENTS_LEASE_KEEPER_H
#define CLIENTS_LEASE_KEEPER_H

#include <stdint.h>

#include "clients/api.h"

/* Starts as zeros. */
struct lease_keeper {
    double length_s; /* of each renewal; 0 until the daemon has said what is left */
    int64_t due_ns;
};

/* Call it often. It asks the daemon only when that is due, and never without a lease. */
void lease_keep(struct lease_keeper *keeper, struct api *api);

#endif
