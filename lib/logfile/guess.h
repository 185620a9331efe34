/* The meaning of a column whose name is not known, from its unit and the words that it is made of.
 */
#ifndef LIB_LOGFILE_GUESS_H
#define LIB_LOGFILE_GUESS_H

#include "lib/logfile/meaning.h"

/* `name` is without its unit, and `stem` is that folded. `marked`: the unit was set apart. */
struct meaning guess_meaning(struct slice name, const char *stem, struct logfile_scale scale,
                             bool marked);

#endif
