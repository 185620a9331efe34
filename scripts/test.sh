#!/usr/bin/env bash
# Build, and run the unit and API tests
. scripts/lib.sh

need "${TEST_PACKAGES[@]}"
build_in build
check_in build

# make counts programs; this counts the tests within them.
mapfile -t logs < <(find build/tests -name '*.trs' | sed 's/trs$/log/')
awk '/^[0-9]+%: Checks: / { passed += $3; failed += $5 + $7 }
     /^Ran [0-9]+ test/ { passed += $2 }
     /^OK \(skipped=/ { gsub(/[^0-9]/, ""); skipped += $0 }
     END { printf "%d passed, %d failed, %d skipped\n", passed - skipped - failed, failed, skipped }' "${logs[@]}"
