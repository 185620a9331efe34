EXTRA_DIST += tests/rig/run tests/rig/module
