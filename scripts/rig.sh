#!/usr/bin/env bash
# Run the daemon on a real kernel, against libgpiod 1.6 and 2; see docs/rig.md for the arguments
. scripts/lib.sh

CACHE=${RIG_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/benchrig}
RESULTS=build/rig
PROGRAMS=(build/bqbenchd build/bqbench)
# Only a hang takes this long, however slow the machine.
LIMIT_S=1800

usage() {
    echo "usage: ./dev rig [--native] [--verbose] [CHECK or SCRIPT]..." >&2
    echo "The checks are: $(basename -s .sh tests/rig/checks/*.sh | xargs)" >&2
    exit 2
}

# ---- The other libgpiod, from another Debian release ----

# This machine's Debian mirror; with none, debootstrap uses its default.
debian_mirror() {
    # shellcheck disable=SC2016 # That is apt's own syntax.
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' | sed -n 1p
}

in_tree() {
    as_root env DEBIAN_FRONTEND=noninteractive LC_ALL=C chroot "$tree" "$@"
}

make_tree() {
    local package packages=(gcc make pkgconf libc6-dev curl) mirror
    for package in "${BUILD_PACKAGES[@]}"; do
        [[ $package != *-dev ]] || packages+=("$package")
    done
    if [ ! -f "$tree/packages" ]; then
        mirror=$(debian_mirror)
        as_root rm -rf --one-file-system "$tree"
        as_root debootstrap --variant=minbase "$release" "$tree" ${mirror:+"$mirror"}
    elif [ "$(cat "$tree/packages")" = "${packages[*]}" ]; then
        return
    fi
    in_tree apt-get -qq update
    in_tree apt-get -qq -o Dpkg::Options::=--force-unsafe-io install --no-install-recommends \
        "${packages[@]}"
    in_tree apt-get clean
    echo "${packages[*]}" | as_root tee "$tree/packages"
}

# The sources come with their times and the generated configure, so the tree needs no autotools.
build_in_tree() {
    in_tree mkdir -p "$source/build"
    tar -c --exclude=./build --exclude=.git --exclude=node_modules --exclude=autom4te.cache . |
        in_tree tar -x --no-same-owner -C "$source"
    in_tree sh -ec "cd $source/build
        [ Makefile -nt ../Makefile.in ] ||
            ../configure --quiet --enable-werror --disable-shared CFLAGS=-O2
        make -s -j$JOBS bqbenchd bqbench"
}

# ./dev lint cannot do this, for want of that release's header.
lint_other_adapter() {
    install -D -m 644 "$tree/usr/include/gpiod.h" "$RESULTS/include/gpiod.h"
    clang-tidy --quiet "hal/gpio_v$other.c" -- -std=c11 -I. -isystem "$RESULTS/include" \
        -D_GNU_SOURCE -Wall -Wextra
}

# quietly NAME COMMAND...: runs it under a lock, as checkouts share the tree; shows only a failure.
quietly() {
    local log=$RESULTS/$1.log
    { flock 9 && "${@:2}"; } 9>"$tree.lock" >"$log" 2>&1 &
    wait $! || { tail -n 40 "$log" >&2 && return 1; }
}

# ---- The checks ----

# A script's header may give "# module: OPTIONS" and "# programs: PATH...".
run_script() {
    local script=$1 api=$2 name log root=() files start=$SECONDS verdict=PASS
    name=$(basename "$script" .sh)
    log=$RESULTS/$name-libgpiod$api.log
    read -ra files <<<"${PROGRAMS[*]} $(sed -n 's/^# programs: //p' "$script")"
    if [ "$api" = "$other" ]; then
        root=(-r "$tree")
        # That root has the project's files under $source.
        read -ra files < <(printf ' %s' "${files[@]}" | sed -E "s| ([^/])| $source/\1|g" && echo)
    fi
    tests/rig/run "${root[@]}" -t "$LIMIT_S" -m "$(sed -n 's/^# module: //p' "$script")" \
        "$script" "${files[@]}" >"$log" 2>&1 || verdict=FAIL
    echo "$verdict $name, libgpiod $api: $(grep ' passed, ' "$log") ($((SECONDS - start)) s)$(
        if $verbose || [ $verdict = FAIL ]; then echo && sed 's/^/    /' "$log"; fi
    )"
    [ $verdict = FAIL ] || touch "$log.passed"
}

run_all() {
    local script api total=0 passed
    for script in "${scripts[@]}"; do
        for api in "${apis[@]}"; do
            [ "$api" = "$native" ] || ! grep -qx '# libgpiod: either' "$script" || continue
            [ "$(jobs -pr | wc -l)" -lt "$JOBS" ] || wait -n
            run_script "$script" "$api" &
            total=$((total + 1))
        done
    done
    wait
    passed=$(find "$RESULTS" -name '*.passed' | wc -l)
    echo "rig: $passed of $total runs passed in $SECONDS s; their logs are in $RESULTS"
    [ "$passed" = "$total" ]
}

both=true verbose=false scripts=()
for argument; do
    case $argument in
    --native) both=false ;;
    --verbose) verbose=true ;;
    *)
        [ -f "$argument" ] || argument=tests/rig/checks/$argument.sh
        [ -f "$argument" ] || usage
        scripts+=("$argument")
        ;;
    esac
done
[ ${#scripts[@]} -gt 0 ] || scripts=(tests/rig/checks/*.sh)
if [ "$(uname -m)" != x86_64 ] || ! command -v dpkg-query >/dev/null; then
    echo "The rig's guest runs this machine's own programs and kernel: it needs Debian on amd64." >&2
    exit 2
fi

need "${BUILD_PACKAGES[@]}" qemu-system-x86 linux-headers-amd64 busybox-static cpio xz-utils zstd \
    debootstrap debian-archive-keyring clang-tidy curl
native=1 other=2 release=trixie
! pkg-config --atleast-version=2 libgpiod || native=2 other=1 release=bookworm
tree=$CACHE/$release
source=/src/$(pwd | cksum | cut -d' ' -f1)
apis=("$native")
rm -rf "$RESULTS"
mkdir -p "$RESULTS" "$CACHE"

if $both; then
    apis+=("$other")
    [ -f "$tree/packages" ] || echo "Making a Debian $release tree in $tree, for libgpiod $other"
    quietly tree make_tree &
    making_tree=$!
fi
build_in build
# The kernel is downloaded, not installed, so `need` may not have fetched the package lists.
tests/rig/run -p || { as_root apt-get -qq update && tests/rig/run -p; }
if $both; then
    wait "$making_tree"
    quietly build build_in_tree
    quietly lint lint_other_adapter
fi
run_all
