# shellcheck shell=dash
# Each fault of chip or wire is named, gives no value, and is survived; the wire is always let go.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

link() {
    api GET /status dut.link
}

# expect_fault WHAT STATUS LINK
expect_fault() {
    expect "$wiring: $1 fails a read" "HTTP $2: *$3*" "$(dut_get LMD)"
    expect "$wiring: $1 is $3" "$3" "$(link)"
}

for wiring in 20 20,21; do
    start_daemon "dq.host=$wiring" dq.poll=off
    rig_set present=0
    expect_fault "an unplugged chip" 504 no_reply
    expect "$wiring: it fails a write" "HTTP 504*" "$(dut_put BATID 1)"
    expect "$wiring: it fails a write that cannot be read back" "HTTP 504*" "$(dut_put OCTL 128)"
    rig_set present=1
    expect_round_trips "$wiring: plugged in again" 1

    rig_set "pull=20 1"
    expect_fault "a stuck wire" 502 stuck_low
    rig_set "pull=20 0"
    expect_round_trips "$wiring: the wire freed" 1

    rig_set cut_every=1
    expect_fault "a chip that cuts every reply" 502 bad_timing
    expect "$wiring: it says how many bits came" "*5 of 8 bits*" "$(dut_get LMD)"
    rig_set cut_every=2
    expect_round_trips "$wiring: every other reply cut" 3
    rig_set cut_every=0

    chip_set 5 0x86
    for timing in one_us=300 one_us=900 zero_us=1300 zero_us=2400 cell_us=2800 cell_us=6200; do
        chip_timing $timing
        before=$(rig_get reads)
        expect "$wiring: two reads agree with $timing" "134 2" \
            "$(dut_get LMD) $(($(rig_get reads) - before))"
    done
    expect_between "$wiring: the 1s of 300 us are on record" 220 380 \
        "$(api GET '/dq/trace?limit=12' timing.chip_one.min_us)"
    for timing in one_us=1125 zero_us=1125 zero_us=2800 cell_us=9300; do
        chip_timing $timing
        expect "$wiring: no value with $timing" "HTTP 502: *bad_timing*" "$(dut_get LMD)"
    done
    chip_timing
    expect_round_trips "$wiring: a healthy chip again" 1
    expect "$wiring: the link is ok again" ok "$(link)"
    stop_daemon
done

# The poll meets each fault in the middle of a frame, and comes back unasked.
for wiring in 20 20,21; do
    chip_set 5 0x86
    start_daemon "dq.host=$wiring"
    for fault in "present=0/present=1/no_reply" "pull=20 1/pull=20 0/stuck_low" \
        "cut_every=1/cut_every=0/bad_timing"; do
        rig_set "${fault%%/*}"
        await "$wiring: the poll reports ${fault##*/}" 2 "${fault##*/}" link
        fault=${fault#*/}
        rig_set "${fault%%/*}"
        await "$wiring: the poll recovers from ${fault##*/}" 2 ok link
    done
    await "$wiring: the poll's values are right" 2 "80 96 134" \
        api GET /status dut.registers.FLGS1 dut.registers.TMPGG dut.registers.LMD
    stop_daemon
done

# signal_while_low SIGNAL PATTERN: sends it once `driven` shows that the host holds DQ low.
signal_while_low() {
    local lines=""
    until matches "$lines" "$2"; do read -r lines <"$RIG/driven"; done
    kill_daemon "$1"
}

for signal in TERM SEGV; do
    start_daemon dq.host=20
    signal_while_low $signal '????????????????????0*'
    expect "the wire is let go after SIG$signal" z "$(driven 20)"
    start_daemon 'dq.host=!14,!15'
    signal_while_low $signal '??????????????1*'
    expect "the transistor is off after SIG$signal" 0 "$(driven 14)"
done

# The pulse may end before the signal lands, so this takes several tries.
for _ in 1 2 3 4 5 6 7 8 9 10; do
    start_daemon dq.host=20
    signal_while_low KILL '????????????????????0*'
    [ "$(driven 20)" = z ] || break
done
expect "SIGKILL leaves the wire low" 0 "$(driven 20)"
bqbenchd --set gpio.chip=benchrig --set dq.host=20 --safe-outputs
expect "--safe-outputs lets it go" z "$(driven 20)"

# refusal SECTION.KEY=VALUE...: why the daemon cannot have the lines.
refusal() {
    start_daemon dq.poll=off "$@"
    dut_get LMD >/tmp/refusal
    stop_daemon
}

refusal dq.host=20 gpio.chip=elsewhere
expect "an unknown label names the others" "*elsewhere*one of benchrig*" "$(cat /tmp/refusal)"
expect "a missing GPIO chip is not a silent gauge" "HTTP 504: no_device*" "$(cat /tmp/refusal)"
refusal dq.host=40
expect "a line past the last names the range" "*no line 40*0 to 27*" "$(cat /tmp/refusal)"
ln -s gpiochip0 /dev/gpiochip4
start_daemon dq.host=20 dq.poll=off gpio.chip=/dev/gpiochip4
expect_round_trips "a chip named by a link to its path" 1
expect "a busy line names its user" "*line 20*in use by bqbench*" \
    "$(bqbenchd --set gpio.chip=benchrig --set dq.host=20 --safe-outputs 2>&1)"
stop_daemon

start_daemon dq.host=20,21 dq.poll=off
expect "with real-time priority, nothing is said about it" 0 "$(grep -c real-time "$LOG")"
stop_daemon
# A user namespace takes away the right to real-time priority.
launcher="unshare -r"
start_daemon dq.host=20,21 dq.poll=off
await "without it, the log says so" 2 "*without real-time priority*" cat "$LOG"
expect "and so does the API" "*without real-time priority*" "$(api GET /status)"
expect_round_trips "and an idle machine still reads and writes" 2
