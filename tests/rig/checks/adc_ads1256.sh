# shellcheck shell=dash
# The ADS1256 with and without its GPIO lines, behind each front end, and outside its pins' range.
# module: adc=ads1256
# shellcheck source=tests/rig/lib_adc.sh
. ./lib_adc.sh

# The pins are SR's plus and minus, then SB, whose divider must never be loaded.
label="direct, polled: "
rig_set ain_uv=6500,0,1200000 weak_pins=4
start_adc source.type=ads1256
expect_inputs 6.5 1.2
set_pins 500000,0,2400000
expect_inputs 500 2.4
set_pins 0,0,0
expect_inputs 0 0
fill_half
set_pins -90000,0,1200000
expect_inputs -90 1.2
sleep 1
mark
survive_brown_out_and_unplugging ""
set_pins -150000,0,1200000
expect_no_inputs "a plus pin too far below ground" true "SR is clipped*"
set_pins -90000,-150000,1200000
expect_no_inputs "a minus pin too far below ground" true "SR is clipped*"
set_pins -90000,0,3200000
expect_no_inputs "SB above the buffer's range" true "SB is clipped*"
set_pins -90000,0,1200000
sleep 1
expect_counted "a fast charge through every fault" -90 0.95
expect "${label}no line is driven" zz "$(driven 17 22)"
stop_daemon

# Each pin is at 0.5 V + 0.8 x its end of the sense resistor.
label="lifted, with CS and DRDY: "
rig_set ain_uv=260000,500000,1200000
start_adc source.type=ads1256 source.drdy=17 source.cs=22 source.sr_scale=1.25
expect_inputs -300 1.2
set_pins 900000,500000,850000
expect_inputs 500 0.85
fill_half
set_pins 536000,500000,1200000
sleep 1
mark
survive_brown_out_and_unplugging ""
set_pins -50000,500000,1200000
expect_no_inputs "a buffered pin below ground" true "SR is clipped*"
set_pins 536000,500000,1200000
sleep 1
expect_counted "a discharge through every fault" 45 1
expect "${label}DRDY is heard" "[[]]" "$(api GET /status problems)"
stop_daemon
expect "${label}the part is left deselected" 1 "$(driven 22)"

# The model's status follows its DRDY line, so only the driver's own clock keeps it from reading
# the channel before.
label="single pins, DRDY stuck low: "
rig_set "pull=17 1" ain_uv=0,0,0,0,0,0,1300000,-6500
start_adc source.type=ads1256 source.drdy=17 source.sr_channel=7 source.sb_channel=6
await "${label}the line is reported" 2 "*DRDY on line 17 is silent*" api GET /status problems
expect_inputs -6.5 1.3
set_pins 0,0,0,0,0,0,1300000,120000
expect_inputs 120 1.3
