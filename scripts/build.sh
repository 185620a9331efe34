#!/usr/bin/env bash
# Build build/bqbenchd and build/bqbench
. scripts/lib.sh

build_in build
