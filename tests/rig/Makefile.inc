EXTRA_DIST += tests/rig/run tests/rig/lib.sh tests/rig/api.c tests/rig/module
