#!/usr/bin/env bash
# Make the tarball in build/, and check `make install` from it and from a clone
. scripts/lib.sh

# These builds show that nothing is missing. How fast the result runs is of no interest.
FLAGS=(--quiet PYTHON="$PYTHON" CFLAGS=-O0)

# quietly COMMAND...: shows its output only if it fails.
quietly() {
    "$@" >"$work/log" 2>&1 &
    wait $! || { tail -n 60 "$work/log" >&2 && return 1; }
}

# Of the working tree's tracked files, so that a change need not be committed to be tried.
install_from_clone() {
    mkdir "$work/clone"
    git ls-files -z | tar -c --null -T - | tar -x -C "$work/clone"
    cd "$work/clone"
    autoreconf --install
    ./configure "${FLAGS[@]}" --prefix="$work/prefix"
    make -s -j"$JOBS" install
    echo '# mine' >>"$work/prefix/etc/bqbench/bqbench.ini"
    make -s install installcheck
    make -s uninstall
    # Only the user's settings are left, and as the user left them.
    [ "$(find "$work/prefix" ! -type d -exec tail -qn1 {} +)" = '# mine' ]
}

need git
configure_in build
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
tarball=build/bqbench-$(sed -n 's/^PACKAGE_VERSION = //p' build/Makefile).tar.gz

# It builds all, runs a test of each kind, installs, tries what it installed, and uninstalls.
quietly make -s -j"$JOBS" -C build distcheck DISTCHECK_CONFIGURE_FLAGS="${FLAGS[*]}" \
    TESTS='tests/unit/test_gauge tests/api/test_worked_values.py' VERBOSE=1
echo "dist: make distcheck passes, with make install from $tarball"

absent=$(comm -23 <(git ls-files | grep -vE '^\.ci/|(^|/)\.gitignore$' | sort) \
    <(tar -tf "$tarball" | cut -d/ -f2- | sort))
[ -z "$absent" ] || { echo "Add these to a Makefile.inc:"$'\n'"$absent" >&2 && exit 1; }
echo "dist: every tracked file is in it"

quietly install_from_clone
echo "dist: make install works from a clone"
