#!/usr/bin/env bash
# Test the dashboard in Chromium; with arguments, only tests/browser/NAME.test.mjs, or `bench`
. scripts/lib.sh

command -v chromium >/dev/null || need chromium fonts-dejavu-core
need_node_modules
build_in build

if [ "${1:-}" = bench ]; then
    exec node tests/browser/bench.mjs "${@:2}"
fi
tests=()
for name in "$@"; do
    tests+=("tests/browser/$name.test.mjs")
done
[ $# -gt 0 ] || tests=(tests/browser/*.test.mjs)
node --test --test-reporter=spec "${tests[@]}"
