# shellcheck shell=dash
# A read with polling off, from request to reply, against the shortest that the data sheet allows.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

READS=21
# tB, tBR, seven host cells, the reply's delay, seven of the chip's cells, and its last bit, a 1.
SHORTEST_US=$((3000 + 1000 + 7 * 3000 + 3500 + 7 * 4000 + 600))

chip_set 5 0x86
for wiring in 20 20,21; do
    start_daemon "dq.host=$wiring" dq.poll=off
    for _ in $(seq $READS); do
        usleep 20000
        api GET /dut/registers/LMD @us value
    done | sort -n >/tmp/reads
    expect "$wiring: every read is right" $READS "$(grep -c ' 134$' /tmp/reads)"
    median_us=$(sed -n "$((READS / 2 + 1))s/ .*//p" /tmp/reads)
    worst_us=$(sed -n "${READS}s/ .*//p" /tmp/reads)
    echo "figure: DQ read on dq.host=$wiring: median $median_us us, worst $worst_us us," \
        "$(awk "BEGIN { printf \"%.1f\", 100 * $median_us / $SHORTEST_US - 100 }") % over" \
        "the shortest, $SHORTEST_US us"
    expect_between "$wiring: the median is within 10 %" $SHORTEST_US $((SHORTEST_US * 11 / 10)) \
        "$median_us"
    stop_daemon
done
