#ifndef TESTS_UNIT_DAC_CIRCUIT_H
#define TESTS_UNIT_DAC_CIRCUIT_H

/* The members of a struct dac_config for the manual's circuit. */
#define MANUAL_CIRCUIT .vref_v = 3.3, .paths = {{"", 1.38, 0.2}, {"", 0.275, 1}}

#endif
