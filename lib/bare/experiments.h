/*
 * One experiment for each open point that DQ can show. Each starts from a reset, and is right
 * whichever way the chip takes the other points.
 */
#ifndef LIB_BARE_EXPERIMENTS_H
#define LIB_BARE_EXPERIMENTS_H

#include "lib/bare/probe.h"

#define SEEN_SIZE 240
#define NO_CHOICE (-1)

struct observation {
    int choice; /* or NO_CHOICE */
    char seen[SEEN_SIZE];
};

typedef struct observation experiment(struct probe *probe);

/* With `choice`, and a sentence on what was seen. */
__attribute__((format(printf, 2, 3))) struct observation observed(int choice, const char *format,
                                                                  ...);

/* experiments_counting.c */
experiment try_charge_pause, try_nacl_clears, try_full_needs, try_self_at_full, try_vdq_sets,
    try_after_edv, try_nac_stops;
/* experiments_flags.c */
experiment try_fast_start, try_flag_refresh, try_brp_clears, try_removal;
/* experiments_registers.c */
experiment try_nach_write, try_rst_needs, try_rst_extras, try_unused_bits, try_unknown_addresses,
    try_cac_rounds, try_sae_voltage, try_gg_from;

#endif
