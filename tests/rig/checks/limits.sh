# shellcheck shell=dash
# A Li-ion pack's limits on real lines, whatever is emulated or blocked; and what a real chip is
# told beside simulated voltages, or none.
# module: adc=ads131m02
# libgpiod: either
# shellcheck source=tests/rig/lib_adc.sh
. ./lib_adc.sh

# The pin has a tenth of two cells' voltage.
SETTINGS="source.type=ads131m02 source.drdy=17 source.pack_scale=10 gauge.chip=bq2050 pack.cells=2
    outputs.charger=24"
HEALTHY=740000,0

charge() {
    api PUT /outputs/charger '{"on": true}' on
}

rig_set ain_uv=900000,0
# shellcheck disable=SC2086 # A list of settings.
start_adc $SETTINGS
api PUT /gauge '{"chip": "bq2011"}' >/dev/null
expect "4.5 V a cell is refused under another emulation" "HTTP 409*over-voltage* 0" \
    "$(charge) $(driven 24)"
api POST /calibration '{"pack_v": 7.4}' >/dev/null
expect "and under a calibration that calls it 3.7" "HTTP 409*before calibration* 0" \
    "$(charge) $(driven 24)"
api DELETE /calibration >/dev/null
set_pins $HEALTHY
expect "3.7 V a cell is not" "true 1" "$(charge) $(driven 24)"
rig_set ain_uv=0,0
usleep 500000
expect "a lead that comes off drops it within 0.5 s" "0 *voltage lead*" \
    "$(driven 24) $(api GET /outputs/charger reason)"
stop_daemon

# Nobody reads this log, and a second writer keeps its pipe full.
rig_set ain_uv=$HEALTHY
# shellcheck disable=SC2086,SC2046 # Lists of words.
set -- $(printf -- '--set %s ' gpio.chip=benchrig store.dir=/tmp/blocked $SETTINGS)
mkfifo /tmp/log
exec 7<>/tmp/log
bqbenchd "$@" >/dev/null 2>&7 &
blocked=$!
await_inputs "the daemon with the blocked log starts"
cat /dev/zero >&7 &
filler=$!
expect "the charger goes on" "true 1" "$(charge) $(driven 24)"
rig_set adc_present=0
usleep 500000
expect "a blocked log does not hold it on" 0 "$(driven 24)"
kill $filler $blocked
wait
rig_set adc_present=1

start_daemon dq.host=20
api POST /compare/sync >/dev/null
expect "a real chip beside simulated voltages gets no verdict" "no_data *simulated*" \
    "$(api GET /compare verdict explanation)"
stop_daemon

start_daemon source.type=none dq.host=20
await "a chip alone is read, and nothing is simulated" 3 "ok false" api GET /status dut.link simulated
expect "it gets no verdict" no_data "$(api GET /compare verdict)"
