#!/usr/bin/env bash
# Under qemu-user, test the gauge on arm64 and armhf, and both programs on arm64 and ARMv6
. scripts/lib.sh

OUT=build/cross
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/bqbench
WARNINGS=(-std=c11 -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror)
# What a compiler may call even in freestanding code: its own arithmetic, and these four.
COMPILER_SUPPORT='^(__aeabi_[a-z0-9]+|mem(cpy|move|set|cmp))$'
EMULATED_TESTS=(test_scenarios.Verdicts.test_the_manuals_example_passes
    test_client_runs.Run.test_a_wrong_expectation_exits_1_with_a_junit_failure
    test_client_runs.Stored.test_the_format_follows_the_files_ending)
declare -A TRIPLET=([arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabihf [armel]=arm-linux-gnueabi)
# Debian's armhf needs ARMv7. Its armel runs on the Pi Zero's processor, as Raspberry Pi OS does.
declare -A EMULATOR=([arm64]='qemu-aarch64 -cpu cortex-a53' [armhf]=qemu-arm
    [armel]='qemu-arm -cpu arm1176')

# Unpacks the foreign libraries and headers in $root. With a state folder of its own, apt leaves
# this machine's lists, packages and architectures alone.
fetch_libraries() {
    local package packages=(check libsubunit-dev) state=$root.apt
    for package in "${BUILD_PACKAGES[@]}"; do
        [[ $package != *-dev ]] || packages+=("$package")
    done
    [ "$(cat "$root/packages" 2>/dev/null)" != "with their own: ${packages[*]}" ] || return 0
    rm -rf "$root" "$state"
    mkdir -p "$root" "$state/lists/partial"
    : >"$state/status"
    local apt=(apt-get -qq -o Dir::State="$state" -o Dir::State::status="$state/status"
        -o Dir::Cache="$state" -o APT::Architecture="$arch" -o APT::Architectures="$arch"
        -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none)
    "${apt[@]}" update || echo "Some package lists are missing; trying anyway" >&2
    # The libraries under these too, but for the C library's headers, which the compiler has.
    (cd "$state" && "${apt[@]}" --simulate --no-install-recommends install "${packages[@]}" |
        awk '/^Inst (check|lib|zlib|nettle)/ && $2 !~ /^libc6?-dev/ { print $2 }' |
        xargs "${apt[@]}" download)
    for package in "$state"/*.deb; do dpkg-deb -x "$package" "$root"; done
    find "$root" -lname '/*' -printf '%l\0%p\0' | sed -z "1~2s|^|$root|" | xargs -0rn2 ln -sfn
    rm -rf "$state"
    echo "with their own: ${packages[*]}" >"$root/packages"
}

# With no header but the compiler's own, no floating point, and nothing linked.
build_freestanding() {
    local no_floats=-mgeneral-regs-only needed writable
    [ "$arch" = arm64 ] || no_floats=-mfloat-abi=soft
    "$cc" "${WARNINGS[@]}" -O2 -I. -ffreestanding -nostdinc -fno-pie $no_floats \
        -isystem "$("$cc" -print-file-name=include)" -nostdlib -r -o "$OUT/$arch-bare.o" gauge/*.c
    needed=$("$triplet-nm" -u -j "$OUT/$arch-bare.o")
    if grep -vE "$COMPILER_SUPPORT|^$" <<<"$needed" || grep -E '^__aeabi_([fd]|.*2[fd]$)' <<<"$needed"; then
        echo "cross: gauge/ needs the above, which is not freestanding integer C" >&2
        return 1
    fi
    writable=$("$triplet-size" "$OUT/$arch-bare.o" | awk 'NR == 2 { print $2 + $3 }')
    [ "$writable" = 0 ] || { echo "cross: gauge/ has $writable bytes of globals" >&2 && return 1; }
    echo "cross: $arch: gauge/ is freestanding, and needs only: $(xargs <<<"${needed:-nothing}")"
}

test_gauge() {
    local tests
    # Those of the simulated chip are not the library's.
    mapfile -t tests < <(grep -L '"hal/' tests/unit/gauge/*.c)
    "$cc" "${WARNINGS[@]}" -O2 "${includes[@]}" -static -pthread -o "$OUT/$arch-test_gauge" \
        gauge/*.c lib/text/*.c lib/setup/*.c tests/unit/main.c "${tests[@]}" \
        -L"$root/usr/lib/$triplet" -lcheck -lsubunit -ljansson -lm
    # A fork for each test would have the emulator translate the same code each time.
    CK_FORK=no ${EMULATOR[$arch]} "$OUT/$arch-test_gauge" | sed "s/^/cross: $arch: /"
}

# Debian 12 has a 32-bit time_t there, which armel's build covers, and Debian 13 a 64-bit one.
compile_with_a_long_time_t() {
    local other_adapter=gpio_v2 sources
    ! grep -q gpiod_line_request_get_fd "$root/usr/include/gpiod.h" || other_adapter=gpio_v1
    mapfile -t sources < <(grep -rlE 'time_t|timespec|timeval|tv_n?sec|st_[acm]tim' --include='*.c' \
        --exclude=$other_adapter.c lib hal daemon clients)
    "$cc" "${WARNINGS[@]}" -fsyntax-only "${includes[@]}" -U_TIME_BITS -D_TIME_BITS=64 \
        -D_FILE_OFFSET_BITS=64 -DHAVE_SYSTEMD -DDATA_DIR='""' -DPACKAGE_VERSION='""' "${sources[@]}"
    echo "cross: $arch: the ${#sources[@]} files that handle times compile with a 64-bit time_t"
}

build_programs() {
    configure_in "$@"
    make -s -j"$JOBS" -C "$1" bqbenchd bqbench
}

# By the project's own configure and Makefile, as a user would. The tests get a folder of wrappers.
test_programs() {
    local folder=$PWD/$OUT/$arch libraries=$root/usr/lib/$triplet:$root/lib/$triplet program
    PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=$root/usr/lib/$triplet/pkgconfig \
        build_programs "$folder" --host="$triplet" --enable-werror --disable-shared CFLAGS=-O0 \
        PKG_CONFIG=pkg-config CPPFLAGS="${includes[*]:2}" LDFLAGS="-Wl,-rpath-link,$libraries" \
        >"$folder.log" 2>&1 &
    wait $! || { tail -n 40 "$folder.log" >&2 && return 1; }
    mkdir -p "$folder/emulated"
    for program in bqbenchd bqbench; do
        printf '#!/bin/sh\nexec %s -L "%s" -E "LD_LIBRARY_PATH=%s" "%s" "$@"\n' "${EMULATOR[$arch]}" \
            "/usr/$triplet" "/usr/$triplet/lib:$libraries" "$folder/$program" >"$folder/emulated/$program"
        chmod +x "$folder/emulated/$program"
    done
    (cd tests/api && BQBENCH_BUILD=$folder/emulated "$PYTHON" -B -m unittest "${EMULATED_TESTS[@]}") \
        >"$folder.log" 2>&1 || { cat "$folder.log" >&2 && return 1; }
    echo "cross: $arch: both programs link, and run scenarios on ${EMULATOR[$arch]}"
}

check_architecture() {
    local arch=$1 triplet=${TRIPLET[$1]} root=$CACHE/$1
    local cc=$triplet-gcc includes=(-I. -D_GNU_SOURCE -idirafter "$root/usr/include"
        -idirafter "$root/usr/include/$triplet")
    { flock 9; fetch_libraries; } 9>"$root.lock"
    build_freestanding
    [ "$arch" = armel ] || test_gauge
    if [ "$arch" = armhf ]; then compile_with_a_long_time_t; else test_programs; fi
}

[ $# -gt 0 ] || set -- armel arm64 armhf
for arch; do
    [ -n "${TRIPLET[$arch]:-}" ] || { echo "usage: ./dev cross [armel|arm64|armhf]..." >&2 && exit 2; }
    need "gcc-${TRIPLET[$arch]}" "libc6-dev-$arch-cross" qemu-user
done
configure_in build
mkdir -p $OUT "$CACHE"
pids=()
for arch; do
    check_architecture "$arch" &
    pids+=($!)
done
for pid in "${pids[@]}"; do wait "$pid" || failed=true; done
[ -z "${failed:-}" ]
