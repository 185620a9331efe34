# shellcheck shell=dash
# A rule scenario and an experiment on a chip that counts what the DAC puts on its pins.
# module: adc=ads1256 dac=1 counting=1 noise_uv=3 weak_pins=4
# programs: clients/scenarios/thresholds.json
# libgpiod: either
# shellcheck source=tests/rig/lib_stimulus.sh
. ./lib_stimulus.sh

# expect_run WHAT SCENARIO: it passes. Sets $run to its route.
expect_run() {
    run=/runs/$(api POST /runs "$2" id)
    while [ "$(api GET /status run.id)" = "${run#/runs/}" ]; do sleep 2; done
    await "$1 passes" 5 passed api GET "$run" state || api GET "$run"
    expect "$1 simulated nothing" "false false" "$(api GET "$run" inputs_simulated dut_simulated)"
}

start_bare_chip dq.host=20,21
await "the chip answers" 5 ok api GET /status dut.link

expect_run thresholds "$(cat thresholds.json)"
usleep 500000
expect_near "SR is at rest after the run, uV" 0 50 "$(rig_get chip_sr_uv)"

# The rig's chip counts down to 0, and takes RST as it is told to.
expect_run "an experiment that counts" '{"steps": [{"characterize": ["nac_stops"], "warn_s": 0}]}'
expect "it finds where NAC stops" zero "$(api GET "$run" results.open_points.nac_stops)"
rig_set rst_any_lmd=1
expect_run "an experiment on RST" '{"steps": [{"characterize": ["rst_needs"], "warn_s": 0}]}'
expect "it finds the reading that is not the default" nothing \
    "$(api GET "$run" results.open_points.rst_needs)"
