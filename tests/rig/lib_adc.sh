# shellcheck shell=dash
# For the checks of the ADCs and the outputs. The gauge is a bq2011 with open straps, at 25 C.
# shellcheck source=tests/rig/lib.sh
. ./lib.sh

# The data sheet's 5280 counts a mVh, as counts a second for each mV.
COUNTS_PER_MVS=1.466667
# Through the default 5 mOhm, in which 60 uV is 12 mA.
MA_PER_MV=-200

label="" # starts each expectation's name

calculate() {
    awk "BEGIN { printf \"%.6f\", $1 }"
}

# expect_near WHAT WANTED TOLERANCE ACTUAL
expect_near() {
    expect_between "$label$1" "$(calculate "$2 - $3")" "$(calculate "$2 + $3")" "$4"
}

# set_pins UV,UV,...: returns once any ADC has sampled them and the bench has taken that sample.
set_pins() {
    rig_set "ain_uv=$1"
    usleep 200000
}

await_inputs() {
    await "$label$1" 2 true api GET /inputs ok
}

# start_adc SECTION.KEY=VALUE...: with a new store, and returns once there are samples.
start_adc() {
    rm -rf "$STORE"
    start_daemon "$@"
    await_inputs "the ADC is found"
}

# expect_inputs SR_MV SB_V [TOLERANCE_UV]
expect_inputs() {
    local shown
    shown=$(api GET /inputs sr_mv sb_v)
    expect_near "SR shows $1 mV" "$1" "${3:-60} / 1e3" "${shown% *}"
    expect_near "SB shows $2 V" "$2" "${3:-60} / 1e6" "${shown#* }"
}

# expect_no_inputs WHAT CLIPPED CAUSE: no value is shown, the cause is, and NAC stands still.
expect_no_inputs() {
    local nac
    expect "$label$1 is reported" "false $2 null null null $3" \
        "$(api GET /inputs ok clipped sr_mv sb_v current_ma problem)"
    nac=$(api GET /status emu.nac)
    usleep 250000
    expect "$label$1 counts nothing" "$nac false" "$(api GET /status emu.nac inputs.ok)"
}

# Half full, so that NAC can move either way.
fill_half() {
    api PUT /emu/registers/NACH '{"value": 64}' >/dev/null
}

# Starts the span of time that expect_counted looks back on.
mark() {
    marked="$(api GET /status emu.nac time_s inputs.gap_s) $(now_ms)"
}

# expect_counted WHAT SR_MV FACTOR: since the mark NAC has moved at the data sheet's rate, for the
# time that passed less the gaps that were reported; and no other value of SR was ever taken.
expect_counted() {
    local what="$1" sr_mv="$2" factor="$3" seen
    # shellcheck disable=SC2046,SC2086 # NAC, time, gaps and the guest's time; then, and now.
    set -- $marked $(api GET /status emu.nac time_s inputs.gap_s) $(now_ms)
    expect_near "$what: the bench keeps the guest's time" "($8 - $4) / 1000" 0.1 \
        "$(calculate "$6 - $2")"
    expect_near "$what: NAC moves at the data sheet's rate" \
        "-($sr_mv) * $COUNTS_PER_MVS * $factor * ($6 - $2 - ($7 - $3))" 2 $(($5 - $1))
    seen=$(api GET "/history?from_s=$2&points=1" series.current_ma.min.0 series.current_ma.max.0)
    expect_near "$what: the lowest current" "$sr_mv * $MA_PER_MV" 12 "${seen% *}"
    expect_near "$what: the highest current" "$sr_mv * $MA_PER_MV" 12 "${seen#* }"
}

adc_count() {
    api GET /diagnostics "adc.$1"
}

# survive_brown_out_and_unplugging [WHERE], for a part that can tell.
# Call it with a steady SR, and expect_counted after it.
survive_brown_out_and_unplugging() {
    rig_set adc_reset=1
    usleep 120000
    expect "${label}a brown-out is reported" "false null *brown-out*" \
        "$(api GET /inputs ok sr_mv problem)"
    await_inputs "the ADC is set up again"
    expect "${label}the brown-out is counted" 1 "$(adc_count brownouts)"

    rig_set adc_present=0
    usleep 120000
    expect_no_inputs "an unplugged ADC" false "no * answers ${1:-on /dev/spidev0.0}*"
    rig_set adc_reset=1 adc_present=1
    await_inputs "the ADC is found again"
    expect "${label}the loss is counted" 1 "$(adc_count losses)"
}
