# shellcheck shell=dash
# Identify over each kind of real link; and in real time, a run's trips and its unwatched time.
# module: adc=ads131m02 host_at_chip=1 reply_us=4800
# libgpiod: either
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

# A bq2010 after a reset, with PROG4 = L: FLGS1, TMPGG, NACH, BATID, LMD, FLGS2, PPD, PPU, CPI, DMF.
rig_set regs=0,80,96,0,0,132,0,8,0,0,150
start_daemon source.type=none dq.host=20
writes=$(rig_get writes)
expect "a chip alone is identified, though the bench is set for another" "bq2010 L likely false" \
    "$(api POST /dut/identify '{}' candidates.0.chip candidates.0.straps.PROG4 \
        candidates.0.likelihood simulated)"
expect "nothing was written" "$writes" "$(rig_get writes)"
stop_daemon

start_daemon dq.listen=21
expect "a listener has nothing to go by at first" "HTTP 409*no host has read*" \
    "$(api POST /dut/identify '{}')"
for address in 01 05 07 08 0a; do outside "r $address" >/dev/null; done
await "and then goes by what it heard" 1 "bq2010 L" \
    api POST /dut/identify '{}' candidates.0.chip candidates.0.straps.PROG4
stop_daemon

# An empty bq2011 at rest. The pins are half a cell's voltage, and SR.
rig_set regs=0,80,96,0,0,134,0,0,0,0,0 ain_uv=600000,0
start_daemon source.type=ads131m02 source.drdy=17 source.sb_scale=2 outputs.charger=24 dq.host=20
await "the bench measures" 3 true api GET /status inputs.ok
THROUGHOUT='{"compare": "match", "throughout": true}'

run=$(api POST /runs '{"steps": [{"sync": true}, {"write": {"BATID": 7}, "on": "both"},
    {"wait_s": 1}, '"$THROUGHOUT]}" id)
await "the moment after a write does not count as unwatched" 9 passed api GET "/runs/$run" state

run=$(api POST /runs '{"steps": [{"sync": true}, {"wait_s": 8}, '"$THROUGHOUT]}" id)
await "a run waits" 3 2 api GET "/runs/$run" step
rig_set present=0
sleep 6
rig_set present=1
await "an unplugged wire does" 9 "error *not watched*" api GET "/runs/$run" state reason

run=$(api POST /runs '{"stop_on_trip": true,
    "steps": [{"outputs": {"charger": true}}, {"wait_s": 3600}]}' id)
await "a run switches the charger on" 1 1 driven 24
rig_set ain_uv=990000,0
await "a trip ends it at once" 1 "error *tripped*over-voltage*" api GET "/runs/$run" state reason
stop_daemon
