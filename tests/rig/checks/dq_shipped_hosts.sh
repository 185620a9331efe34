# shellcheck shell=dash
# Both shipped hosts read every value from the slave, and the trace shows what they asked.
# module: adc=mcp3208
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

last() {
    local field fields=""
    for field; do fields="$fields transactions.0.$field"; done
    # shellcheck disable=SC2086 # It is a list of words.
    api GET '/dq/trace?limit=1&wire=slave' $fields
}

for wiring in 5 5,6; do
    start_daemon "dq.slave=$wiring" dq.host=off clock.speed=0
    usleep 20000
    for host in hasty_host sampling_host; do
        $host
        expect "$wiring: $host writes and reads every value" "256 right" "$(outside "s 04 00 ff")"
    done
    expect "$wiring: the trace has its last read" "slave read BATID 255 ok" \
        "$(last role operation register value link)"
    if [ $wiring = 5 ]; then
        expect "one line claims no timing" null "$(last margin_us)"
    else
        expect_between "two lines show its cell" 4700 4760 "$(last pulses.1.cell_us)"
        expect_between "and the reply's delay" 4800 4900 "$(last pulses.8.cell_us)"
    fi
    stop_daemon
done

start_daemon dq.slave=5,6 dq.host=off clock.speed=0 dq.reply_delay_us=3400
usleep 20000
expect "a reply that begins before the host listens is misread" "ok b2" \
    "$(outside "w 04 65") $(outside "r 04")"
