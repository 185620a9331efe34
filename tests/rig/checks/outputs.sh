# shellcheck shell=dash
# The interlocks, DISP and the LEDs, judged by the levels on the GPIO lines.
# module: adc=ads131m02
# shellcheck source=tests/rig/lib_adc.sh
. ./lib_adc.sh

# The load's line is active low. These are the levels of the charger's line and the load's.
OFF=01 CHARGING=11 LOADED=00
SETTINGS="source.type=ads131m02 source.drdy=17 source.sb_scale=2 temperature.file=/tmp/temp
    outputs.charger=24 outputs.load=!25 outputs.disp=16
    leds.seg1=19 leds.seg2=26 leds.seg3=9 leds.seg4=23 leds.seg5=!27"
# The pins are half a cell's voltage, and SR. The current limit is 4 C: 5197 mA, or 26 mV.
HEALTHY=600000,0

power() {
    driven 24 25
}

leds() {
    driven 19 26 9 23 27
}

switch() {
    api PUT "/outputs/$1" "{\"on\": $2}" on
}

switch_on() {
    local levels=$CHARGING
    [ "$1" = charger ] || levels=$LOADED
    expect "the $1 is switched on" "true $levels" "$(switch "$1" true) $(power)"
}

set_temperature() {
    echo "$1" >/tmp/temp.new
    mv /tmp/temp.new /tmp/temp
}

# expect_off_after WHAT FROM_MS TO_MS COMMAND...: the time from the command to both lines off.
expect_off_after() {
    local what="$1" from="$2" to="$3" start
    shift 3
    start=$(now_ms)
    "$@" >/dev/null
    while [ "$(power)" != $OFF ] && [ $(($(now_ms) - start)) -le "$to" ]; do usleep 10000; done
    expect_between "$what, in ms" "$from" "$to" $(($(now_ms) - start))
}

# expect_trip OUTPUT REASON COMMAND...: it drops in time, is held off, and stays off afterwards.
expect_trip() {
    local output="$1" reason="$2"
    shift 2
    switch_on "$output"
    expect_off_after "$reason drops the $output" 0 500 "$@"
    expect "it is refused meanwhile" "HTTP 409*$reason* $OFF" "$(switch "$output" true) $(power)"
    rig_set adc_present=1 corrupt_every=0 ain_uv=$HEALTHY
    set_temperature 25000
    usleep 400000
    expect "it stays off, with the reason" "true $OFF false true *$reason*" \
        "$(api GET /inputs ok) $(power) $(api GET "/outputs/$output" on tripped reason)"
}

# shellcheck disable=SC2086 # A list of settings.
start_bench() {
    start_adc $SETTINGS "$@"
}

rig_set ain_uv=$HEALTHY
set_temperature 25000
expect "the lines are free before the start" zzz "$(driven 24 25 16)"
start_bench
expect "every output starts off" ${OFF}0 "$(driven 24 25 16)"

switch_on charger
expect "the load is refused beside it" "HTTP 409*never on together* $CHARGING" \
    "$(switch load true) $(power)"
expect "the charger is switched off" "false $OFF" "$(switch charger false) $(power)"
switch_on load
expect "the charger is refused beside it" "HTTP 409*never on together* $LOADED" \
    "$(switch charger true) $(power)"
set_pins 410000,25000
expect "just inside the lower limits it stays on" $LOADED "$(power)"
set_temperature 49900
set_pins 890000,-25000
usleep 300000
expect "just inside the upper limits it stays on" $LOADED "$(power)"
rig_set ain_uv=$HEALTHY
switch load false >/dev/null

for output in charger load; do
    expect_trip $output over-voltage rig_set ain_uv=910000,0
    expect_trip $output over-temperature set_temperature 50100
    expect_trip $output stale rig_set adc_present=0
    expect_trip $output clipped rig_set ain_uv=1300000,0
done
expect_trip charger over-current rig_set ain_uv=600000,-27000
expect_trip load over-current rig_set ain_uv=600000,27000
expect_trip charger stale rig_set corrupt_every=1
expect_trip load under-voltage rig_set ain_uv=390000,0

switch_on charger
set_pins 390000,0
usleep 400000
expect "under-voltage leaves the charger on" $CHARGING "$(power)"
rig_set ain_uv=$HEALTHY
expect_off_after "a brown-out drops it" 0 500 rig_set adc_reset=1
await_inputs "the ADC is set up again"
switch_on charger
expect_off_after "a sensor that stays away for 3 s drops it" 2500 3500 rm /tmp/temp
set_temperature 25000
usleep 300000

# run_with_load STATE STEP: a run that switches the load on, and then ends by that step.
run_with_load() {
    local run
    run=$(api POST /runs "{\"steps\": [{\"outputs\": {\"load\": true}}, {\"wait_s\": 0.4}, $2]}" id)
    await "a run switches the load on" 1 $LOADED power
    [ "$1" != stopped ] || api POST "/runs/$run/stop" >/dev/null
    await "the run ends as $1" 2 "$1" api GET "/runs/$run" state
    expect "and the load is off" $OFF "$(power)"
}
run_with_load passed '{"expect": {"CPI": 0}}'
run_with_load failed '{"expect": {"CPI": 1}}'
run_with_load error '{"outputs": {"charger": true}}'
run_with_load stopped '{"until": {"CPI": 1}, "timeout_s": 60}'

expect "DISP is switched on" "true 1" "$(switch disp true) $(driven 16)"
expect "DISP is switched off" "false 0" "$(switch disp false) $(driven 16)"

# The fifth LED's line is active low. NACH 44h of LMD 86h is 51 %: three segments.
api PUT /emu/registers/NACH '{"value": 68}' >/dev/null
await "the LEDs are dark at rest" 1 00001 leds
api POST /emu/button >/dev/null
await "the button lights three LEDs" 1 11101 leds
api PUT /emu/registers/NACH '{"value": 4}' >/dev/null
usleep 100000
blinks=0 before=$(driven 19) end=$(($(now_ms) + 1000))
while [ "$(now_ms)" -lt $end ]; do
    level=$(driven 19)
    [ "$level" = "$before" ] || blinks=$((blinks + 1))
    before=$level
    usleep 20000
done
expect_between "under 10 % the first LED blinks at 4 Hz: edges in a second" 7 9 $blinks
api PUT /emu/registers/OCTL '{"value": "0xAB"}' >/dev/null
await "OCTL lights the odd LEDs" 1 10100 leds

switch_on charger
expect_off_after "SIGTERM drops the charger" 0 500 kill -TERM "$daemon_pid"
stop_daemon
expect "and the LEDs" 00001 "$(leds)"

start_bench limits.on_max_s=1
expect_off_after "the time limit drops the load" 900 1500 switch load true
expect "with the reason" "time-out*" "$(api GET /outputs/load reason)"
stop_daemon

# The third register is TMPGG, whose high half is the step: 8 is 40 to 50 C.
rig_set regs=0,0,128
start_bench dq.host=20 temperature.source=chip temperature.file=
await "the temperature is the chip's" 3 "chip 45" api GET /inputs temp_source temp_c
switch_on charger
expect_off_after "the chip's next step drops the charger" 0 2000 rig_set regs=0,0,144
api POST /dut/button >/dev/null &
await "the chip's button pulls DISP" 1 1 driven 16
await "and lets it go" 1 0 driven 16
wait $!
stop_daemon

start_bench
switch_on load
kill_daemon ABRT
expect "a crash drops the load" $OFF "$(power)"

safe_outputs() {
    # shellcheck disable=SC2046,SC2086 # Lists of words.
    bqbenchd $(printf -- '--set %s ' gpio.chip=benchrig $SETTINGS) --safe-outputs
    echo $?
}
for output in charger load; do
    start_bench
    switch_on $output
    levels=$(power)
    kill_daemon KILL
    expect "after SIGKILL the $output's line keeps driving" "$levels" "$(power)"
    expect "--safe-outputs drops it" "0 $OFF" "$(safe_outputs) $(power)"
done

start_bench
switch_on charger
kill_daemon KILL
# shellcheck disable=SC2086 # A list of settings.
start_daemon $SETTINGS
expect "a restart drops what a killed daemon left on" "$OFF false" \
    "$(power) $(api GET /outputs/charger on)"
