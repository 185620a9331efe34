/* The faults' names. chip.c gives them effect. */
#include "hal/sim/chip.h"

static const struct {
    const char *name, *help;
} faults[SIM_FAULT_COUNT] = {
    [SIM_FAULT_NONE] = {"none", "The chip has no fault."},
    [SIM_FAULT_DEAD_COUNTER] = {"dead_counter", "NAC stands still, whatever current flows."},
    [SIM_FAULT_WRONG_STRAP] = {"wrong_strap",
                               "The first capacity pin is strapped wrongly, so LMD is another."},
    [SIM_FAULT_STUCK_FLAG] = {"stuck_flag", "The OVLD flag always reads 1."},
    [SIM_FAULT_WRONG_THRESHOLD] = {"wrong_threshold",
                                   "The end-of-discharge threshold is 0.35 V too high."},
    [SIM_FAULT_NO_CHARGE_COUNT] = {"no_charge_count", "It counts discharge, but no charge."},
    [SIM_FAULT_NO_DISCHARGE_COUNT] = {"no_discharge_count", "It counts charge, but no discharge."},
    [SIM_FAULT_CHARGE_HIGH] = {"charge_high", "It counts charge 15 % high."},
    [SIM_FAULT_DISCHARGE_LOW] = {"discharge_low", "It counts discharge 15 % low."},
    [SIM_FAULT_DOUBLED_RESISTOR] = {"doubled_resistor",
                                    "Its sense resistor is twice what it should be."},
    [SIM_FAULT_REVERSED_SENSE] = {"reversed_sense",
                                  "It takes charge for discharge, and discharge for charge."},
    [SIM_FAULT_STUCK_NAC_BIT] = {"stuck_nac_bit", "Bit 4 of NACH always reads 1."},
    [SIM_FAULT_LMD_ZERO] = {"lmd_zero", "LMD is 0, and stays so."},
    [SIM_FAULT_RESETS_UNDER_LOAD] = {"resets_under_load",
                                     "It resets whenever a discharge of over 2 mV comes on."},
    [SIM_FAULT_NO_LEARNING] = {"no_learning", "A full discharge never changes LMD."},
    [SIM_FAULT_LEARNS_LOW] = {"learns_low",
                              "It learns three quarters of the capacity that it counted."},
    [SIM_FAULT_NO_EDV] = {"no_edv", "It never finds the pack empty."},
    [SIM_FAULT_EARLY_FULL] = {"early_full",
                              "A charge takes NAC no further than three quarters of LMD."},
    [SIM_FAULT_FAST_SELF_DISCHARGE] =
        {"fast_self_discharge", "It takes off 4 % an hour for self-discharge, at 20 to 30 C."},
    [SIM_FAULT_STUCK_COLD] = {"stuck_cold", "Its thermometer is stuck at -35 C."},
    [SIM_FAULT_WRONG_CHIP] =
        {"wrong_chip",
         "It is the sister chip: a bq2011 for a bq2011J, a bq2010 for a bq2050, or the reverse."},
};

const char *sim_fault_name(enum sim_fault fault)
{
    return (unsigned)fault < SIM_FAULT_COUNT ? faults[fault].name : "unknown";
}

const char *sim_fault_help(enum sim_fault fault)
{
    return (unsigned)fault < SIM_FAULT_COUNT ? faults[fault].help : "There is no such fault.";
}
