# shellcheck shell=dash
# The INA228 and the INA226 over i2c-dev: values, counting, and every fault.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_adc.sh
. ./lib_adc.sh

# expect_reading SR_UV PACK_UV: SR within 20 uV, and the pack within an INA226's step.
expect_reading() {
    local shown
    set_pins "$1,$2"
    shown=$(api GET /inputs sr_mv pack_v)
    expect_near "SR shows $1 uV" "$1 / 1e3" 0.020 "${shown% *}"
    expect_near "the pack shows $2 uV" "$2 / 1e6" 0.0013 "${shown#* }"
}

# expect_refusal WHAT PATTERN SETTING...
expect_refusal() {
    local what="$1" pattern="$2"
    shift 2
    start_daemon "$@"
    await "$label$what" 3 "false $pattern" api GET /inputs ok problem
    stop_daemon
}

for part in 228:163000:85100000 226:81000:36100000; do
    number=${part%%:*} too_high_uv=${part##*:} range_uv=${part#*:}
    range_uv=${range_uv%:*}
    label="ina$number: "
    rig_set "ina=$number" ain_uv=0,7200000
    start_adc "source.type=ina$number"
    expect_reading 0 7200000
    expect_near "SB is one cell of the six" 1.2 0.001 "$(api GET /inputs sb_v)"
    expect_reading -401 0
    expect_reading 6543 35999000
    expect_reading "-$range_uv" 5400000
    expect_reading "$range_uv" 7200000
    expect "${label}nothing is simulated or amiss" "false [[]]" \
        "$(api GET /status simulated problems)"

    fill_half
    set_pins 45000,7200000
    sleep 1
    mark
    samples=$(adc_count samples)
    sleep 1
    expect_between "${label}samples a second" 50 61 $(($(adc_count samples) - samples))
    for fault in i2c_corrupt_every=11 i2c_nack_every=7; do
        corrupt=$(adc_count corrupt_frames)
        rig_set $fault
        usleep 500000
        rig_set "${fault%=*}=0"
        expect_between "$label$fault is counted" 5 500 $(($(adc_count corrupt_frames) - corrupt))
    done
    expect "${label}damaged reads leave no gap" "true 0" "$(api GET /inputs ok gap_s)"
    survive_brown_out_and_unplugging "at 40h on /dev/i2c-1"
    rig_set i2c_corrupt_every=2
    usleep 120000
    expect_no_inputs "no two reads alike" false "*corrupt*I2C wires"
    rig_set i2c_corrupt_every=0
    await_inputs "whole reads are taken again"
    expect_counted "a discharge through those faults" 45 1

    set_pins $((-range_uv - 1000)),7200000
    expect_no_inputs "SR below the range" true "SR is clipped*"
    set_pins $((range_uv + 1000)),7200000
    expect_no_inputs "SR above the range" true "SR is clipped*"
    set_pins "45000,$too_high_uv"
    expect_no_inputs "the pack above the range" true "SB is clipped*"
    if [ "$number" = 228 ]; then
        rig_set ina_peak_uv=-200000
        set_pins 45000,7200000
        expect_no_inputs "a clipped peak within an average" true "SR is clipped*"
        rig_set ina_peak_uv=0
    fi
    stop_daemon
done

label=""
expect_refusal "the other part is told by its ID" "*not an ina228's*" source.type=ina228
expect_refusal "a kernel driver's part is left alone" "*kernel driver" \
    source.type=ina226 source.address=0x4f
expect_refusal "a missing bus" "*dtparam=i2c_arm=on*" source.type=ina226 source.device=/dev/i2c-7
rig_set i2c_address=69 ain_uv=0,7200000
start_adc source.type=ina226 source.address=0x45
expect "doctor finds the bus" "*You may use /dev/i2c-1.*" \
    "$(bqbench doctor --machine 2>&1)"
