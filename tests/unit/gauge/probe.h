/*
 * One gauge under test, seen from outside. Addresses, bits and figures are written out here from
 * the data sheets, and not taken from the library's tables.
 */
#ifndef TESTS_UNIT_GAUGE_PROBE_H
#define TESTS_UNIT_GAUGE_PROBE_H

#include "lib/setup/setup.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

enum chip { BQ2011, BQ2011J, BQ2010, BQ2050, CHIPS };

enum address {
    FLGS1 = 0x01,
    TMPGG = 0x02,
    NACH = 0x03,
    BATID = 0x04,
    LMD = 0x05,
    FLGS2 = 0x06,
    PPD = 0x07,
    PPU = 0x08,
    CPI = 0x09,
    OCTL = 0x0A,
    DMF = 0x0A,
    FULCNT = 0x0B,
    VSB = 0x0B,
    VTS = 0x0C,
    CACH = 0x0D,
    SAEH = 0x0F,
    NACL = 0x17,
    RST = 0x39,
};
enum { CHGS = 0x80, BRP = 0x40, MCV = 0x20, BRM = 0x20, CI = 0x10, VDQ = 0x08, EDV = 2, EDVF = 1 };
enum { CR = 0x80, OVLD = 0x01 };

/* With all straps Z. */
struct sheet {
    const char *name;
    const char *full_straps; /* these make a reset leave it full */
    int discharge_sign, counts_per_mvh, pfc;
    int edv_uv, overload_uv;
    double fast_factor, blind_s;
};
extern const struct sheet sheets[CHIPS];

extern struct bq_gauge gauge;
extern struct bq_inputs inputs;
extern unsigned events; /* of the latest hold */

/* Powers on at 25 C, with no current and a healthy SB. */
void power_on(enum chip chip, const char *straps);
void power_on_full(enum chip chip);
void hold(double seconds);
/* Sizes are positive. Each leaves its current flowing. */
void charge(int uv, double seconds);
void discharge(int uv, double seconds);
void rest(double seconds);
/* At a fast rate in the lowest band, to within half a count, at 10 to 30 C. */
void charge_counts(double counts);
void discharge_counts(double counts);
/* Takes SB just below EDV for a moment, at rest. */
void touch_empty(void);
void software_reset(void);

int peek(int address);
int peek_word(int high_address); /* CAC or SAE */
void poke(int address, int value);
int nac(void);
bool flag(int bit);

void random_gauge(struct bq_gauge *random);
void random_choices(struct bq_gauge *random);
struct bq_inputs random_inputs(const struct bq_gauge *random);

#define assert_near(value, expected, within)                                                       \
    ck_assert_double_eq_tol(value, expected, (within) + 1e-9)

#endif
