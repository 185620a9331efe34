# shellcheck shell=dash
# The ADS131M02 with DRDY and by polling: values, counting, every fault, and calibration.
# module: adc=ads131m02
# shellcheck source=tests/rig/lib_adc.sh
. ./lib_adc.sh

# The pins are SB, then SR.
for drdy in 17 none; do
    label="DRDY $drdy: "
    rig_set ain_uv=1100000,0
    start_adc source.type=ads131m02 source.drdy=$drdy
    expect_inputs 0 1.1
    set_pins 900000,-300000
    expect_inputs -300 0.9
    set_pins 1190000,500000
    expect_inputs 500 1.19
    expect "${label}nothing is simulated or amiss" "false [[]]" \
        "$(api GET /status simulated problems)"

    fill_half
    set_pins 1100000,45000
    sleep 1
    mark
    sleep 2
    expect_counted "discharge" 45 1

    set_pins 1100000,-200000
    sleep 1
    mark
    samples=$(adc_count samples)
    sleep 1
    expect_near "83 samples a second" 83 6 $(($(adc_count samples) - samples))
    for every in 7 2; do
        corrupt=$(adc_count corrupt_frames)
        rig_set corrupt_every=$every
        usleep 500000
        expect_between "${label}1 corrupt frame in $every is counted" 5 500 \
            $(($(adc_count corrupt_frames) - corrupt))
    done
    rig_set corrupt_every=0
    expect "${label}corrupt frames leave no gap" "true 0" "$(api GET /inputs ok gap_s)"
    survive_brown_out_and_unplugging ""
    rig_set corrupt_every=1
    usleep 120000
    expect_no_inputs "nothing but corrupt frames" false "*corrupt*"
    rig_set corrupt_every=0
    await_inputs "whole frames are taken again"
    set_pins 1100000,-700000
    expect_no_inputs "SR below the range" true "SR is clipped*"
    set_pins 1100000,700000
    expect_no_inputs "SR above the range" true "SR is clipped*"
    set_pins 1300000,-100000
    expect_no_inputs "SB above the range" true "SB is clipped*"
    set_pins 1100000,-200000
    expect_inputs -200 1.1
    expect_counted "a fast charge through every fault" -200 0.95
    stop_daemon
done

label="late, with dead DRDY and swapped channels: "
rig_set adc_present=0 ain_uv=-6500,1100000
start_daemon source.type=ads131m02 source.drdy=16 source.sr_channel=0 source.sb_channel=1
await "${label}the ADC is waited for" 2 "false no ads131m02 answers*" api GET /inputs ok problem
rig_set adc_present=1
await_inputs "the ADC is found"
await "${label}the line is reported" 2 "*DRDY on line 16 is silent*" api GET /status problems
expect_inputs -6.5 1.1
stop_daemon

# A front end with 400 uV of offset, whose gain is 2 % low on SR and 4 % low on SB.
label="calibration: "
front_end="source.type=ads131m02 source.drdy=17 source.sb_scale=2.5"
rig_set ain_uv=480000,400
# shellcheck disable=SC2086 # A list of settings.
start_adc $front_end
expect "${label}a zero" true "$(api POST /calibration '{"zero": true}' calibrated)"
set_pins 480000,49400
expect "${label}a known current" true "$(api POST /calibration '{"current_ma": -10000}' calibrated)"
expect "${label}a known voltage" true "$(api POST /calibration '{"pack_v": 7.5}' calibrated)"
# What was acknowledged must outlive even this.
kill_daemon KILL
rig_set ain_uv=384000,-97600
# shellcheck disable=SC2086
start_daemon $front_end
await_inputs "the ADC is found after a restart"
expect_inputs -100 1 30
expect "${label}it can be forgotten" false "$(api DELETE /calibration calibrated)"
usleep 200000
expect_inputs -97.6 0.96 100
