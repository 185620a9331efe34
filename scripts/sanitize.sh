#!/usr/bin/env bash
# Run the tests under ASan and UBSan, with warnings as errors
. scripts/lib.sh

# These have hundreds of short tests that need no process each, and a search for leaks after every
# one would take most of their time. They get one search, at the end.
UNFORKED=$(printf 'tests/unit/test_%s ' gauge dq dac world logfile)

# With sigrok-cli there, the tests open a trace in it too.
need "${TEST_PACKAGES[@]}" sigrok-cli
build_in build/asan --enable-werror --disable-shared \
    CFLAGS='-O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
if [ $# -gt 0 ]; then
    check_in build/asan "$@"
else
    CK_FORK=no check_in build/asan TESTS="$UNFORKED"
    check_in build/asan TESTS="\$(filter-out $UNFORKED,\$(check_PROGRAMS)) \$(API_TESTS)"
fi
