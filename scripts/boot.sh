#!/usr/bin/env bash
# Install the packages of ./dev deb under a real systemd in the rig, and try the service there
. scripts/lib.sh

CACHE=${RIG_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/benchrig}
# Only a hang takes this long, however slow the machine.
LIMIT_S=3600

in_tree() {
    as_root env DEBIAN_FRONTEND=noninteractive LC_ALL=C chroot "$tree" "$@"
}

# This machine's release, from its mirror, with all that the packages need but not the packages.
make_tree() {
    local mirror package
    if [ ! -f "$tree/ready" ]; then
        # shellcheck disable=SC2016 # That is apt's own syntax.
        mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
        as_root rm -rf --one-file-system "$tree"
        as_root debootstrap --variant=minbase --include=systemd,udev "$release" "$tree" \
            ${mirror:+"$mirror"}
        as_root touch "$tree/ready"
    fi
    in_tree apt-get -qq update
    for package in "${packages[@]}"; do
        in_tree apt-get -qq -o Dpkg::Options::=--force-unsafe-io satisfy --no-install-recommends \
            "$(dpkg-deb -f "$package" Depends | sed -E 's/[a-z]*bq[a-z0-9-]+ \([^)]*\)/dpkg/')"
    done
}

packages=(build/deb/*.deb)
[ -f "${packages[0]}" ] || scripts/deb.sh --build-only
packages=(build/deb/*.deb)
need qemu-system-x86 linux-headers-amd64 busybox-static cpio xz-utils zstd debootstrap \
    debian-archive-keyring lzop
release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
tree=$CACHE/$release-systemd
mkdir -p "$CACHE" build/boot
{ flock 9 && make_tree; } 9>"$tree.lock" >build/boot/tree.log 2>&1 &
wait $! || { tail -n 40 build/boot/tree.log >&2 && exit 1; }

# The guest holds all of it in memory.
as_root tar -c -C "$tree" --exclude='./usr/share/'{doc,locale,man,info,zoneinfo}'/*' \
    --exclude='./var/'{cache/apt,lib/apt/lists}'/*' --exclude='./dev/*' --exclude='*/gconv/[A-T]*' \
    --exclude=hwdb.bin --exclude='*.hwdb' . | lzop >build/boot/root.tar.lzo
tests/rig/run -t $LIMIT_S -m adc=ads131m02 tests/install/booted.sh build/boot/root.tar.lzo \
    "${packages[@]}"
