#!/usr/bin/env bash
# Build, and start the daemon on the simulated bench; arguments go to bqbenchd
. scripts/lib.sh

build_in build
exec build/bqbenchd "$@"
