# shellcheck shell=dash
# The host reads and writes the chip within the data sheet's timing, however it is wired.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

for wiring in 20 20,21 '!14,!15'; do
    start_daemon "dq.host=$wiring" dq.poll=off
    expect "$wiring: the thread is real-time" true "$(api GET /diagnostics dq_host.realtime)"
    dut_put BATID 0 >/dev/null # The first write has a backup before it.
    before=$(transactions)
    chip_timing reply_us=3000 cell_us=3000 one_us=500 zero_us=1500
    expect_round_trips "$wiring: the fastest chip" 3
    chip_timing reply_us=6000 cell_us=6000 one_us=750 zero_us=2250
    expect_round_trips "$wiring: the slowest chip" 3
    start_busy
    expect_round_trips "$wiring: the slowest chip, beside a busy process" 2
    chip_timing reply_us=3000 cell_us=3000 one_us=500 zero_us=1500
    expect_round_trips "$wiring: the fastest chip, beside a busy process" 2
    stop_busy
    expect "$wiring: none of that needed a retry" 30 $(($(transactions) - before))

    chip_timing reply_us=2000
    expect_round_trips "$wiring: a reply that starts as soon as the host lets go" 1
    chip_timing reply_us=11900
    expect_round_trips "$wiring: a reply that starts after nearly 12 ms" 1

    # Let go after these, a 1 would be a legal 0, and then any bit would be no legal pulse.
    before=$(rig_get writes)
    for stall_us in 1600 2400; do
        chip_timing stall_every=23 stall_us=$stall_us
        expect_round_trips "$wiring: interrupts that last $stall_us us" 4
    done
    expect "$wiring: no abandoned frame wrote anything" 8 $(($(rig_get writes) - before))
    expect_between "$wiring: frames abandoned" 4 40 "$(api GET /diagnostics dq_host.abandoned)"
    rig_set stall_every=0
    stop_daemon
done

start_daemon dq.host=20,21 dq.poll=off
chip_set 5 0x86
dut_get LMD >/dev/null
expect_between "the trace has the chip's own 600 us 1" 590 610 \
    "$(api GET '/dq/trace?limit=1' transactions.0.pulses.10.low_us)"
expect "a write-only register is written" "129 129" "$(dut_put OCTL 129) $(chip_get 0x0a)"
api POST /dut/reset >/dev/null
expect "a reset clears LMD and writes RST" "0 128" "$(chip_get 5) $(chip_get 0x39)"

# A read of NAC takes NACL in its second transaction or, after a carry, its fourth.
rig_set nac_step=9
for start in 0x4080 0x4014 0x400a 0x4001; do
    chip_set 0x03 $((start >> 8))
    chip_set 0x17 $((start & 255))
    before=$(rig_get reads)
    nac=$(dut_get NAC)
    expect "NAC falling from $start is one moment's value" \
        $((start - 9 * ($(rig_get reads) - before - 2))) "$nac"
done
rig_set nac_step=0
stop_daemon

chip_set 5 0x86
start_daemon dq.host=20,21
await "the poll reads the chip" 3 "ok 134 false" api GET /status dut.link dut.registers.LMD dut.simulated
chip_set 5 0x6d
await "the poll sees a change" 3 109 api GET /status dut.registers.LMD
# A pass is 11 reads. A request waits for the poll's job, 3 reads at most, and then has its own.
worst=0
for pause_us in 0 70000 140000 210000 280000 350000 420000 490000; do
    usleep $pause_us
    before=$(rig_get reads)
    dut_get BATID >/dev/null
    reads=$(($(rig_get reads) - before))
    [ "$reads" -le "$worst" ] || worst=$reads
done
expect_between "a request goes ahead of the poll; reads until its answer" 1 4 "$worst"
