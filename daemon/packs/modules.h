/* Benchmarq's ready-made boards, as starting points for a pack's record. */
#ifndef DAEMON_PACKS_MODULES_H
#define DAEMON_PACKS_MODULES_H

#include <jansson.h>

/* A new array. */
json_t *modules_view(void);

#endif
