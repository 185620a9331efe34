#!/usr/bin/env bash
# Run the tests under ASan and UBSan, with warnings as errors
. scripts/lib.sh

# With sigrok-cli there, the tests open a trace in it too.
need "${TEST_PACKAGES[@]}" sigrok-cli
build_in build/asan --enable-werror --disable-shared \
    CFLAGS='-O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
check_in build/asan "$@"
