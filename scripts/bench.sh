#!/usr/bin/env bash
# Measure the figures of docs/performance.md, on an idle machine; with arguments, only those parts
. scripts/lib.sh

need wrk nginx-light mawk time
build_in build
make -s -C build tests/bench/core

[ $# -gt 0 ] || set -- status replay judge core idle month cycle jobs health bare packs rig page
status=0
for part; do
    case $part in
    rig) ./dev rig --native --verbose tests/rig/bench/*.sh | grep -E 'figure:|^(PASS|FAIL)' ;;
    packs) "$PYTHON" -B tests/bench/packs.py ;;
    jobs) "$PYTHON" -B tests/bench/jobs.py ;;
    bare) make -s -C build tests/unit/test_bare &&
        BQBENCH_SEED=$RANDOM BQBENCH_SWEEP=200 CK_FORK=no build/tests/unit/test_bare ;;
    health) make -s -C build tests/unit/test_compare &&
        BQBENCH_SEED=$RANDOM BQBENCH_SWEEP=2000 CK_RUN_CASE=sweep.c build/tests/unit/test_compare ;;
    page) ./dev browser bench ;;
    *) "$PYTHON" -B tests/bench/measure.py "$part" ;;
    esac || status=1
done
exit $status
