/* A register file on a fake wire. Its figures are the data sheet's, not the product's table. */
#ifndef TESTS_UNIT_DQ_FAKE_CHIP_H
#define TESTS_UNIT_DQ_FAKE_CHIP_H

#include "tests/unit/dq/fake_wire.h"

enum { FLGS1 = 0x01, NACH = 0x03, BATID = 0x04, LMD = 0x05, OCTL = 0x0a, NACL = 0x17, RST = 0x39 };

struct fake_timing {
    int64_t reply_us, cell_us, one_us, zero_us;
};

struct fake_chip {
    struct fake_wire wire;
    uint8_t registers[128];
    struct fake_timing timing;
    bool absent;
    unsigned unplug_after_reads; /* 0 is never */
    unsigned cut_every;
    int nac_step;  /* added to NAC after each read */
    int write_gap; /* added to each value that is written */

    unsigned reads, writes, violations;
    uint16_t nac_at_nacl; /* NAC when NACL was last read */
    /* If set, any other write counts as wrong. */
    uint8_t meant_address, meant_value;
    unsigned wrong_writes;

    int64_t fall_us, reply_end_us;
    unsigned bits, bit_count;
    struct fake_low last_own;
};

void fake_chip_init(struct fake_chip *chip, bool one_line);

#endif
