#!/usr/bin/env bash
# Check /metrics with Prometheus's promtool
. scripts/lib.sh

# The package is unpacked, not installed: installing it would start a server.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/bqbench/promtool
PROMTOOL=$cache/usr/bin/promtool
if ! "$PROMTOOL" --version >/dev/null 2>&1; then
    mkdir -p "$cache"
    as_root apt-get -qq update || echo "Some package lists are out of date; trying anyway" >&2
    package=prometheus
    # Debian 13 gave the tool a package of its own.
    [ -z "$(apt-cache search --names-only '^promtool$')" ] || package=promtool
    (cd "$cache" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download $package)
    dpkg-deb --fsys-tarfile "$cache"/*.deb | tar -x -C "$cache" ./usr/bin/promtool
    rm "$cache"/*.deb
fi

build_in build
PROMTOOL=$PROMTOOL "$PYTHON" -B tests/api/test_metrics.py
echo "promtool: accepts /metrics"
