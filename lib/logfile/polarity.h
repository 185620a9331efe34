/* Whether a signed current is positive in charge, by the voltage or by a counter for each way. */
#ifndef LIB_LOGFILE_POLARITY_H
#define LIB_LOGFILE_POLARITY_H

#include "lib/logfile/timeline.h"

struct votes {
    double as_written, inverted;
};

/* Start it as all zeros. */
struct polarity {
    int64_t rows;
    double moved_mah, hours;
    struct votes by_runs, by_counters, by_steps;
    /* The rows since the sign last changed. */
    struct {
        int sign;
        double from_v, from_ma; /* from_ma is 0 unless the log begins with this run */
        double mah;
        double telling_mah, volt_mah; /* while the current has not fallen below `from_ma` */
    } run;
};

enum polarity_verdict {
    POLARITY_UNKNOWN,
    POLARITY_AS_WRITTEN,
    POLARITY_DOUBTFUL, /* a little speaks against it */
    POLARITY_SUSPECT,  /* much does, but not enough to turn it round */
    POLARITY_INVERTED_BY_VOLTAGE,
    POLARITY_INVERTED_BY_COUNTERS,
};

void polarity_add(struct polarity *polarity, const struct reading *from, const struct reading *to);
/* As it stands; more may be added afterwards. */
enum polarity_verdict polarity_judge(const struct polarity *polarity);

#endif
