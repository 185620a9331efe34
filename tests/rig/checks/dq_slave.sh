# shellcheck shell=dash
# The slave answers the rig's outside host, and the daemon's own through the jumper.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

# expect_outside WHAT BREAK RECOVERY CELL ONE ZERO: a host with this timing writes and reads.
expect_outside() {
    local hex
    host_timing "$2" "$3" "$4" "$5" "$6"
    pick_value
    hex=$(printf %02x "$next_value")
    expect "$wiring: $1" "ok $hex 86" "$(outside "w 04 $hex") $(outside "r 04") $(outside "r 05")"
}

expect_all_hosts() {
    expect_outside "the shortest legal timing$1" 3000 1000 3000 1 1500
    expect_outside "the longest legal lows$1" 3000 1000 3000 750 2250
    expect_outside "2.93 ms breaks, 0.98 ms recovery, 52 us 1s$1" 2930 980 3000 52 1800
    expect_outside "lows just inside the slave's limits$1" 2700 1000 3400 1080 2550
    expect_outside "no breaks$1" 0 0 3100 300 1800
}

for wiring in 5 5,6 '!7,!8'; do
    start_daemon "dq.slave=$wiring" dq.host=off clock.speed=0
    usleep 20000
    expect_all_hosts ""
    # The kernel reports these as a lone rising edge, as two, or as they were.
    for one_us in 4 8 16; do
        expect_outside "1s of $one_us us" 3200 1100 3100 $one_us 1800
    done
    expect "$wiring: the write reached the emulation" "$next_value" \
        "$(api GET /emu/registers/BATID value)"
    api PUT /emu/registers/BATID '{"value": "0xC3"}' >/dev/null
    expect "$wiring: the emulation's value reaches the wire" c3 "$(outside "r 04")"
    if [ "$wiring" != '!7,!8' ]; then
        start_busy
        expect_all_hosts ", beside a busy process"
        stop_busy
    fi
    stop_daemon
    expect "$wiring: the wire is let go" "zz[0z]" "$(driven 5 6 7)"
done

expect_jumper() {
    pick_value
    expect "$1" "$next_value $next_value 134" \
        "$(dut_put BATID "$next_value") $(api GET /emu/registers/BATID value) $(dut_get LMD)"
}

for wiring in "5 12" "5,6 12,13"; do
    start_daemon "dq.slave=${wiring% *}" "dq.host=${wiring#* }" clock.speed=0
    await "$wiring: the daemon's host polls its slave" 3 "ok 80 134" \
        api GET /status dut.link dut.registers.FLGS1 dut.registers.LMD
    expect_jumper "$wiring: it writes and reads"
    dut_put LMD 17 >/dev/null
    api POST /dut/reset >/dev/null
    expect "$wiring: it resets the emulation" "134 134" "$(dut_get LMD) $(api GET /emu/registers/LMD value)"
    start_busy
    expect_jumper "$wiring: it writes and reads beside a busy process"
    stop_busy
    stop_daemon
done
