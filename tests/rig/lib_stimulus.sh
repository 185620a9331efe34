# shellcheck shell=dash
# For the checks of the bare-chip bench, with the manual's settings.
# shellcheck source=tests/rig/lib_adc.sh
. ./lib_adc.sh

BARE_CHIP="source.type=ads1256 source.drdy=17 source.cs=22 stimulus.type=dac8552 stimulus.cs=23"

# start_bare_chip [SECTION.KEY=VALUE...]: returns once the pins are at rest.
start_bare_chip() {
    # shellcheck disable=SC2086 # It is a list of words.
    start_adc $BARE_CHIP "$@"
    await "${label}the stimulus settles" 2 settled api GET /inputs stimulus.state
}
