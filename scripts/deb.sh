#!/usr/bin/env bash
# Build the Debian packages in build/deb, and check them; --build-only leaves the checks out
. scripts/lib.sh

[[ ${1:---build-only} == --build-only ]] || { echo "usage: ./dev deb [--build-only]" >&2 && exit 2; }
need debhelper fakeroot
configure_in build
version=$(sed -n 's/^PACKAGE_VERSION = //p' build/Makefile)
[ "$(dpkg-parsechangelog -S Version)" = "$version" ] ||
    { echo "debian/changelog does not start with $version, as configure.ac has it" >&2 && exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# From the files of the tarball, so that the checkout stays clean. ./dev test runs the tests.
echo "Building the packages of bqbench $version"
make -s -C build distdir distdir="$work/bqbench-$version" >/dev/null
(cd "$work/bqbench-$version" &&
    DEB_BUILD_OPTIONS="nocheck noautodbgsym terse parallel=$JOBS" dpkg-buildpackage -b -uc) \
    >build/deb.log 2>&1 || { tail -n 40 build/deb.log >&2 && exit 1; }
rm -rf build/deb
mkdir build/deb
cp "$work"/*.deb build/deb

if [ $# = 0 ]; then
    need lintian systemd man-db strace
    lintian --allow-root --fail-on error "$work"/*.changes &
    lintian=$!
    for package in build/deb/*.deb; do dpkg-deb -x "$package" "$work/root"; done
    export BQBENCH_BUILD=$work/root/usr/bin
    BQBENCH_LIBDIR=$work/root/usr/lib/$(dpkg-architecture -q DEB_HOST_MULTIARCH) \
        "$PYTHON" -B -m unittest discover -s tests/install || failed=true
    wait $lintian
    [ -z "${failed:-}" ]
fi
ls build/deb/*.deb
echo "To install them: sudo apt install ./build/deb/*.deb"
