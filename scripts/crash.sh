#!/usr/bin/env bash
# Kill the daemon at 100 random moments, and check what the store kept
. scripts/lib.sh

build_in build
# SIGKILL leaves the page cache alone, so a disk would add only its own speed to the result.
TMPDIR=/dev/shm "$PYTHON" -B tests/slow/crash.py "$@"
