# shellcheck shell=dash
# What the DQ checks and benchmarks share, on top of lib.sh.
# shellcheck source=tests/rig/lib.sh
. ./lib.sh

TYPICAL="reply_us=3500 cell_us=4000 one_us=600 zero_us=1800"
next_value=0

# chip_get ADDRESS and chip_set ADDRESS VALUE go behind the wire, to the rig's chip itself.
chip_get() {
    cut -d, -f$(($1 + 1)) "$RIG/regs"
}

chip_set() {
    rig_set "regs=$(awk -F, -v OFS=, -v at=$(($1 + 1)) -v to=$(($2)) '{ $at = to; print }' "$RIG/regs")"
}

# chip_timing [NAME=VALUE...]: the typical timing, but for these.
chip_timing() {
    # shellcheck disable=SC2086 # It is a list of words.
    rig_set $TYPICAL "$@"
}

dut_get() {
    api GET "/dut/registers/$1" value
}

dut_put() {
    api PUT "/dut/registers/$1" "{\"value\": $2}" value
}

# Steps next_value through all 256 bytes, in an order that soon moves every bit.
pick_value() {
    next_value=$(((next_value + 167) % 256))
}

# round_trips COUNT: writes BATID and reads LMD, each against the chip's own registers.
# Adds to $wrong and $refused. Each round is three transactions.
wrong=0 refused=0
round_trips() {
    local round=0 answer
    while [ $((round += 1)) -le "$1" ]; do
        pick_value
        chip_set 5 $((255 - next_value))
        if ! answer=$(dut_put BATID "$next_value"); then
            refused=$((refused + 1))
        elif [ "$answer $(chip_get 4)" != "$next_value $next_value" ]; then
            wrong=$((wrong + 1))
        fi
        if ! answer=$(dut_get LMD); then
            refused=$((refused + 1))
        elif [ "$answer" != $((255 - next_value)) ]; then
            wrong=$((wrong + 1))
        fi
    done
}

# expect_round_trips WHAT COUNT
expect_round_trips() {
    wrong=0 refused=0
    round_trips "$2"
    expect "$1" "0 wrong, 0 refused" "$wrong wrong, $refused refused"
}

# outside COMMAND: the answer of the rig's own host.
outside() {
    rig_set "host=$1"
    rig_get host
}

# host_timing BREAK RECOVERY CELL ONE ZERO [SAMPLES]
host_timing() {
    rig_set "host_break_us=$1" "host_recovery_us=$2" "host_cell_us=$3" "host_one_us=$4" \
        "host_zero_us=$5" "host_samples_us=${6:-0}"
}

# The two bq2010 hosts whose firmware is public. How the second reads a reply is not known.
sampling_host() {
    host_timing 3151 1261 4730 3 1576 630
}

hasty_host() {
    host_timing 2930 980 3000 52 1800
}

transactions() {
    echo $(($(rig_get reads) + $(rig_get writes)))
}
