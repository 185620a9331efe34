/* What the words in a state column mean. */
#ifndef LIB_LOGFILE_STATES_H
#define LIB_LOGFILE_STATES_H

#include "lib/logfile/slice.h"

enum state { STATE_UNKNOWN, STATE_REST, STATE_CHARGE, STATE_DISCHARGE };

enum state state_of(struct slice cell);

#endif
