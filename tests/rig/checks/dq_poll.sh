# shellcheck shell=dash
# What polling costs the whole processor, and how soon it sees a flag.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

# Over several of the poll's rounds.
busy_pct() {
    local before after
    read -r before </proc/uptime
    sleep 13
    read -r after </proc/uptime
    echo "$before $after" | awk '{ printf "%.2f", 100 - 100 * ($4 - $2) / ($3 - $1) }'
}

# Each try changes the flag just after it has been read, at another point of the poll's round.
flag_ms() {
    local try flags start_ms took_ms worst_ms=0
    for try in 1 2 3 4 5 6 7 8; do
        flags=$((0x50 + try % 2 * 0x80))
        start_ms=$(now_ms)
        chip_set 1 $flags
        until [ "$(api GET /status dut.registers.FLGS1)" = $flags ] ||
            [ $(($(now_ms) - start_ms)) -gt 5000 ]; do
            usleep 100000
        done
        took_ms=$(($(now_ms) - start_ms))
        [ $took_ms -le $worst_ms ] || worst_ms=$took_ms
    done
    echo $worst_ms
}

for chip in bq2011 bq2050; do
    for case in "20 4" "20,21 1.5"; do
        wiring=${case% *}
        rm -rf $STORE
        start_daemon "dq.host=$wiring" gauge.chip=$chip
        chip_set 1 0x50
        await "$chip, $wiring: the poll reads the chip" 3 false api GET /status dut.stale
        sleep 1
        expect_between "$chip, $wiring: percent of the processor" 0.05 "${case#* }" "$(busy_pct)"
        [ "$wiring" = 20 ] ||
            expect_between "$chip: ms until a flag is seen" 0 1500 "$(flag_ms)"
        stop_daemon
    done
done
