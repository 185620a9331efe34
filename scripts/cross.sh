#!/usr/bin/env bash
# Test the gauge on arm64 and armhf under qemu-user, and compile everything else for armhf
. scripts/lib.sh

OUT=build/cross
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/bqbench
WARNINGS=(-std=c11 -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror)
# What a compiler may call even in freestanding code: its own arithmetic, and these four.
COMPILER_SUPPORT='^(__aeabi_[a-z0-9]+|mem(cpy|move|set|cmp))$'
declare -A TRIPLET=([arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabihf)
declare -A EMULATOR=([arm64]=qemu-aarch64 [armhf]=qemu-arm)

# Unpacks the foreign libraries and headers in $root. With a state folder of its own, apt leaves
# this machine's lists, packages and architectures alone.
fetch_libraries() {
    local package packages=(check libsubunit-dev) state=$root.apt
    for package in "${BUILD_PACKAGES[@]}"; do
        [[ $package != *-dev ]] || packages+=("$package")
    done
    [ "$(cat "$root/packages" 2>/dev/null)" != "${packages[*]}" ] || return 0
    rm -rf "$root" "$state"
    mkdir -p "$root" "$state/lists/partial"
    : >"$state/status"
    local apt=(apt-get -qq -o Dir::State="$state" -o Dir::State::status="$state/status"
        -o Dir::Cache="$state" -o APT::Architecture="$arch" -o APT::Architectures="$arch"
        -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none)
    "${apt[@]}" update || echo "Some package lists are missing; trying anyway" >&2
    (cd "$state" && "${apt[@]}" download "${packages[@]}")
    for package in "$state"/*.deb; do dpkg-deb -x "$package" "$root"; done
    rm -rf "$state"
    echo "${packages[*]}" >"$root/packages"
}

# With no header but the compiler's own, no floating point, and nothing linked.
build_freestanding() {
    local no_floats=-mgeneral-regs-only needed writable
    [ "$arch" != armhf ] || no_floats=-mfloat-abi=soft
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
    "$cc" "${WARNINGS[@]}" -O2 "${includes[@]}" -static -pthread -o "$OUT/$arch-test_gauge" \
        gauge/*.c lib/text/*.c lib/setup/*.c tests/unit/main.c tests/unit/gauge/*.c \
        -L"$root/usr/lib/$triplet" -lcheck -lsubunit -ljansson -lm
    # A fork for each test would have the emulator translate the same code each time.
    CK_FORK=no "${EMULATOR[$arch]}" "$OUT/$arch-test_gauge" | sed "s/^/cross: $arch: /"
}

# Debian 12 has a 32-bit time_t there, and Debian 13 a 64-bit one.
compile_the_rest() {
    local other_adapter=gpio_v2 sources
    ! grep -q gpiod_line_request_get_fd "$root/usr/include/gpiod.h" || other_adapter=gpio_v1
    mapfile -t sources < <(find common hal logfile daemon clients -name '*.c' ! -name $other_adapter.c)
    for time_bits in -U_TIME_BITS '-U_TIME_BITS -D_TIME_BITS=64'; do
        # shellcheck disable=SC2086 # It is a list of flags.
        "$cc" "${WARNINGS[@]}" -fsyntax-only "${includes[@]}" $time_bits \
            -D_FILE_OFFSET_BITS=64 -DHAVE_SYSTEMD -DDATA_DIR='""' -DPACKAGE_VERSION='""' "${sources[@]}"
    done
    echo "cross: $arch: ${#sources[@]} more files compile, with a time_t of either size"
}

check_architecture() {
    local arch=$1 triplet=${TRIPLET[$1]} root=$CACHE/$1
    local cc=$triplet-gcc includes=(-I. -D_GNU_SOURCE -idirafter "$root/usr/include"
        -idirafter "$root/usr/include/$triplet")
    { flock 9; fetch_libraries; } 9>"$root.lock"
    build_freestanding
    test_gauge
    [ "$arch" != armhf ] || compile_the_rest
}

need gcc-aarch64-linux-gnu gcc-arm-linux-gnueabihf libc6-dev-arm64-cross libc6-dev-armhf-cross \
    qemu-user
mkdir -p $OUT "$CACHE"
check_architecture arm64 &
first=$!
check_architecture armhf &
wait $! || failed=true
wait $first
[ -z "${failed:-}" ]
