# shellcheck shell=dash
# The bare-chip bench: a DAC with errors feeds the ADS1256 on its bus, and a counting chip.
# module: adc=ads1256 dac=1 counting=1 noise_uv=3 weak_pins=4
# shellcheck source=tests/rig/lib_stimulus.sh
. ./lib_stimulus.sh

UNPLUGGED=1 STUCK=2 PACK_ATTACHED=3

# expect_pins WHAT SR_UV SB_UV: what is really on the chip's pins.
expect_pins() {
    expect_near "$1: SR, uV" "$2" 50 "$(rig_get chip_sr_uv)"
    expect_near "$1: SB, uV" "$3" 1000 "$(rig_get chip_sb_uv)"
}

# expect_unchecked_rest WHAT: the levels last learnt, though the supply has moved since. SR is well
# inside the narrowest dead band, and SB between every chip's EDV and MCV.
expect_unchecked_rest() {
    expect_near "$1: SR, uV" 0 100 "$(rig_get chip_sr_uv)"
    expect_between "$label$1: SB, uV" 1550000 1950000 "$(rig_get chip_sb_uv)"
}

# reach SR_UV SB_UV
reach() {
    expect_between "${label}settling on $1 uV, us" 0 600000 \
        "$(api PUT /inputs "{\"sr_mv\": $(calculate "$1 / 1e3"), \"sb_v\": $(calculate "$2 / 1e6")}" @us)"
    expect_pins "asked for $1 uV" "$1" "$2"
}

label="one spidev, two lines: "
start_bare_chip dq.host=20
expect_pins "it starts at rest" 0 1750000
for pins in 330000:2400000 -230000:0 450:900000 -400:1200000 123456:1999000 0:1200000; do
    reach "${pins%:*}" "${pins#*:}"
done
reach 100000 1200000
rig_set rail_uv=3250000
sleep 1
expect_pins "after a step in the supply" 100000 1200000
rig_set dac_reset=1
sleep 1
expect_pins "after the DAC's brown-out" 100000 1200000
rig_set adc_reset=1
sleep 2
expect_pins "after the ADC's brown-out" 100000 1200000

for fault in UNPLUGGED:$UNPLUGGED STUCK:$STUCK PACK_ATTACHED:$PACK_ATTACHED; do
    reach 6500 1200000
    rig_set "dac_fault=${fault#*:}"
    expect "$label${fault%:*} is an error" "HTTP 409: the inputs do not follow*" \
        "$(api PUT /inputs '{"sr_mv": 6.7}' sr_mv)"
    expect "$label${fault%:*} is a problem" "stopped *do not follow*" \
        "$(api GET /status inputs.stimulus.state problems)"
    rig_set dac_fault=0
    usleep 300000
    expect_unchecked_rest "after ${fault%:*}"
done

reach 6500 1200000
stop_daemon
expect_unchecked_rest "after SIGTERM"
expect "${label}both parts are left deselected" 11 "$(driven 22 23)"
start_bare_chip dq.host=off
reach -50000 1000000
kill_daemon SEGV
expect_pins "after a crash" 0 1750000
start_bare_chip dq.host=off
reach -50000 1000000
kill_daemon KILL
expect_pins "after SIGKILL it keeps its level" -50000 1000000
# shellcheck disable=SC2046,SC2086 # Lists of words.
bqbenchd --safe-outputs $(printf -- '--set %s ' gpio.chip=benchrig $BARE_CHIP)
expect "${label}--safe-outputs succeeds" 0 $?
expect_pins "after --safe-outputs" 0 1750000

label="the kernel's selects: "
start_adc source.type=ads1256 stimulus.type=dac8552 stimulus.device=/dev/spidev0.1
reach -6500 1400000
