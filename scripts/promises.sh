#!/usr/bin/env bash
# Check that what was written against the release, or stored by it, still works
. scripts/lib.sh

RELEASE=467cf30
released=${XDG_CACHE_HOME:-$HOME/.cache}/bqbench/release-$RELEASE

build_release() {
    [ ! -f "$released/ready" ] || return 0
    git cat-file -e "$RELEASE^{commit}" 2>/dev/null ||
        { echo "promises: this needs commit $RELEASE; try git fetch --unshallow" >&2 && return 1; }
    echo "Building the release, $RELEASE, in $released"
    rm -rf "$released"
    mkdir -p "$released/build" "$released/build-aux/m4"
    git archive $RELEASE | tar -x -C "$released"
    (cd "$released" && autoreconf --install && cd build && ../configure --quiet CFLAGS='-O1 -g' &&
        make -s -j"$JOBS") >"$released.log" 2>&1 || { tail -n 40 "$released.log" >&2 && return 1; }
    touch "$released/ready"
}

need git abigail-tools "${TEST_PACKAGES[@]}"
build_in build
mkdir -p "$(dirname "$released")"
{
    flock 9
    build_release
} 9>"$released.lock"
BQBENCH_RELEASE=$released PYTHONPATH=$PWD/tests/api "$PYTHON" -B -m unittest discover -s tests/promises "$@"
echo "promises: kept to $RELEASE"
