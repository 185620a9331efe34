EXTRA_DIST += tests/rig/run tests/rig/lib.sh tests/rig/lib_dq.sh tests/rig/api.c tests/rig/module \
	tests/rig/checks tests/rig/bench

EXTRA_DIST += tests/rig/lib_adc.sh tests/rig/lib_stimulus.sh
