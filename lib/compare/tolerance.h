/* What a healthy chip is allowed. The limits of each chip's thresholds are in its own table. */
#ifndef LIB_COMPARE_TOLERANCE_H
#define LIB_COMPARE_TOLERANCE_H

/* From the data sheets. */
#define GAIN_TOLERANCE 0.04
#define OFFSET_TOLERANCE_UV 150.0

/* Where they are silent. */
#define TEMP_TOLERANCE_MC 3000
#define SELF_DISCHARGE_TOLERANCE 0.04
#define REMOVAL_LEAST_UV 50000 /* the sheets give its typical and its greatest value only */
#define SENSING_LAG_S 1.5      /* a chip looks at its inputs about once a second */
#define PAUSE_TOLERANCE_S 0.5  /* of the pause that ends a charge action */
#define HOLD_TOLERANCE_S 0.25  /* of the time that an overload is remembered */

/* Between a reading's time and the inputs', on a real wire. */
#define TIMING_TOLERANCE_S 0.25
/* Between whole counts and the exact sum: three fractions are hidden, and one more to spare. */
#define FUZZ_COUNTS 4.0

#define PAGE_COUNTS 256.0 /* one step of NACH or LMD */

#endif
