#!/usr/bin/env bash
# Run the API tests under ThreadSanitizer; with arguments, only tests/api/test_NAME.py of each
. scripts/lib.sh

need "${TEST_PACKAGES[@]}"
build_in build/tsan --disable-shared CFLAGS='-O1 -g1 -fsanitize=thread'

# These compute for long, and bring no threads together that the others do not.
LEFT_OUT=(bare_chip captures captures_sigrok client_usage guides health jobs judge manual open_points
    replay samples simulation worked_values)
tests="\$(filter-out $(printf 'tests/api/test_%s.py ' "${LEFT_OUT[@]}"),\$(API_TESTS))"
[ $# = 0 ] || tests=$(printf 'tests/api/test_%s.py ' "$@")

# Reports go to files, so that one is seen even if its daemon was killed on purpose.
reports=$PWD/build/tsan/reports
rm -rf "$reports"
mkdir "$reports"
export TSAN_OPTIONS="log_path='$reports/race' second_deadlock_stack=1 atexit_sleep_ms=0"
# The sanitizer's fixed memory layout does not survive the address randomizing of newer kernels.
setarch -R make -s -j"$JOBS" -C build/tsan check VERBOSE=1 check_PROGRAMS= TESTS="$tests" ||
    failed=true
if [ -n "$(ls "$reports")" ]; then
    cat "$reports"/* | head -n 200 || true
    echo "tsan: the reports are in $reports"
    exit 1
fi
[ -z "${failed:-}" ]
echo "tsan: no races"
