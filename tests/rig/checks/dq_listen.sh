# shellcheck shell=dash
# The listener overhears the rig's host and chip, misses nothing, and never drives the wire.
# module: adc=mcp3208 host_at_chip=1 reply_us=4800
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

# expect_heard WHAT FIRST LAST: the host writes each value and reads it back, without a pause.
expect_heard() {
    local count=$((2 * ($3 - $2 + 1)))
    expect "$1: the host and the chip agree" "$((count / 2)) right" \
        "$(outside "s 04 $(printf '%x %x' "$2" "$3")")"
    usleep 100000
    api GET "/dq/trace?limit=$count" |
        grep -oE '"(operation|register|value|link)":[^,]*' | cut -d: -f2 | xargs -n4 >/tmp/heard
    seq "$2" "$3" | awk '{ print "write BATID", $1, "ok"; print "read BATID", $1, "ok" }' >/tmp/sent
    expect "$1: all $count transactions are heard rightly" "" "$(diff /tmp/sent /tmp/heard | head)"
}

start_daemon dq.listen=21
usleep 20000
expect "before anything is heard" "listen quiet true null" \
    "$(api GET /status dut.via dut.link dut.stale dut.registers)"
expect "a read is refused" "HTTP 409: *dq.listen*" "$(dut_get LMD)"
expect "a write is refused" "HTTP 409: *dq.listen*" "$(dut_put BATID 1)"

sampling_host
expect_heard "1s of 3 us" 0 124
expect_between "the host's cell" 4700 4760 "$(api GET /dq/trace timing.host_cell.max_us)"
expect_between "the chip's 1" 580 620 "$(api GET /dq/trace timing.chip_one.min_us)"
host_timing 3050 1050 3050 300 1800
chip_timing reply_us=3010 cell_us=3010 one_us=510 zero_us=1510
expect_heard "both at their fastest" 131 255
expect "500 were heard, and nothing else" "500 0 0 0" "$(api GET /diagnostics dq_host.frames.ok \
    dq_host.frames.bad_timing dq_host.frames.no_reply dq_host.abandoned)"
start_busy
expect_heard "beside a busy process" 100 103
stop_busy

chip_set 5 0x86
outside "r 05" >/dev/null
await "what was heard is shown, and nothing else" 1 "ok true 134 missing null" \
    api GET /status dut.link dut.stale dut.registers.LMD dut.registers.FLGS1 dut.nac
sleep 2
expect_between "with its age" 2 4 "$(api GET /status dut.ages_s.LMD)"
chip_set 0x03 0x40
chip_set 0x17 0x21
for address in 01 02 03 17 03 04 05 06 09 0b; do outside "r $address" >/dev/null; done
await "a host that reads all gives a whole reading" 1 "false 16417 80" \
    api GET /status dut.stale dut.nac dut.registers.FLGS1
outside "w 05 70" >/dev/null
await "a write puts what was heard in doubt" 1 missing api GET /status dut.registers.LMD

rig_set present=0
for _ in 1 2 3; do outside "r 05" >/dev/null; done
await "a host that asks in vain" 1 no_reply api GET /status dut.link
rig_set present=1
rig_set "pull=20 1"
await "a wire that stays low" 1 stuck_low api GET /status dut.link
rig_set "pull=20 0"
usleep 20000
expect "no line of the wire was driven" zzz "$(driven 20 21 14)"
stop_daemon

start_daemon 'dq.listen=!15'
usleep 20000
expect_heard "through a transistor" 0 3
