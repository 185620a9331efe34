# shellcheck shell=dash
# The MCP3208, bare and behind an amplifier; and the MCP3008's driver on the top ten of its bits.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_adc.sh
. ./lib_adc.sh

# The pins are SR, then SB. A step is 806 uV.
label="bare: "
rig_set ain_uv=100000,1200000
start_adc source.type=mcp3208
expect_inputs 100 1.2 806
expect "${label}the resolution is warned of" "*806 uV*dead band*" "$(api GET /status problems)"
fill_half
set_pins -6500,1200000
expect_no_inputs "SR below ground" true "SR is clipped at 0 V*"
set_pins 100000,3400000
expect_no_inputs "SB above the reference" true "SB is clipped*"
stop_daemon

# SR's pin is at 1.65 V + 20 x SR, on the last two channels.
label="amplified: "
rig_set ain_uv=0,0,0,0,0,0,1200000,1520000
start_adc source.type=mcp3208 source.sr_channel=7 source.sb_channel=6 source.sr_scale=0.05 \
    source.sr_offset_uv=1650000
expect_near "a negative SR" -6.5 0.06 "$(api GET /inputs sr_mv)"
expect "${label}there is no warning" "[[]]" "$(api GET /status problems)"
fill_half
set_pins 0,0,0,0,0,0,1200000,2550000
sleep 1
mark
rig_set adc_present=0
usleep 120000
expect_no_inputs "an unplugged ADC" true "*unplugged*"
rig_set adc_present=1
sleep 1
expect_counted "a discharge through that" 45 1
stop_daemon

# The model's reference is 3.3 V, so a setting of half that halves every reading.
label="MCP3008: "
rig_set ain_uv=0,0,1000000,0,0,100000
start_adc source.type=mcp3008 source.sr_channel=5 source.sb_channel=2 source.vref_v=1.65
expect_inputs 50 0.5 1612
expect "${label}the resolution is warned of" "*1611 uV*" "$(api GET /status problems)"
