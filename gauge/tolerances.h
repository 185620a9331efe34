/*
 * How far a healthy part may be from the typical one. The limits of each chip's thresholds are in
 * its own table. Not installed.
 */
#ifndef GAUGE_TOLERANCES_H
#define GAUGE_TOLERANCES_H

/* From the data sheets. */
#define LIMIT_GAIN_PCT 4.0       /* at NOMINAL_TEMP_C and NOMINAL_SUPPLY_V */
#define LIMIT_GAIN_PCT_PER_C 0.1 /* more, for each degree away */
#define LIMIT_GAIN_PCT_PER_V 1.0 /* and for each volt */
#define LIMIT_OFFSET_UV 150.0
#define NOMINAL_TEMP_C 25.0
#define NOMINAL_SUPPLY_V 4.25

/* Where they are silent. */
#define LIMIT_SELF_DISCHARGE_PCT 15.0 /* the display's timer, on the same clock, has 12.5 */
#define LIMIT_THRESHOLD_PCT 4.0       /* a dead band, or a discharge band with no limits */
#define LIMIT_TEMP_C 3.0
#define LIMIT_SB_PERIOD_S 3.0 /* between two looks at SB */

#endif
