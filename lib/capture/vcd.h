/* A Value Change Dump (IEEE 1364), line by line. Only signals of one bit are channels. */
#ifndef LIB_CAPTURE_VCD_H
#define LIB_CAPTURE_VCD_H

#include "lib/capture/changes.h"

#define CAPTURE_VCD_CODE_SIZE 16

/* Start it as all zeros. */
struct capture_vcd {
    enum { VCD_VALUES, VCD_PASSING, VCD_COMMENT, VCD_TIMESCALE, VCD_VARIABLE } section;
    char text[256]; /* of the section so far */
    size_t text_size;
    char vector; /* the last bit of a value whose signal is the next word, or NUL */
    char codes[CAPTURE_MAX_CHANNELS][CAPTURE_VCD_CODE_SIZE];
};

/* Whether a dump can begin with this line. */
bool capture_vcd_begins(struct slice line);
int capture_vcd_line(struct capture_vcd *vcd, struct capture_changes *changes, struct slice line,
                     struct error *error);

#endif
