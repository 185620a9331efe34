# shellcheck shell=bash
# Shared by the scripts that ./dev runs. They start in the top folder.
set -euo pipefail

JOBS=${JOBS:-$(nproc)}
# Debian's own interpreter, which sees the modules that apt installs.
PYTHON=/usr/bin/python3
BUILD_PACKAGES=(build-essential autoconf automake libtool pkg-config libmicrohttpd-dev libgpiod-dev
    libjansson-dev libinih-dev libsqlite3-dev libsystemd-dev libcurl4-openssl-dev check python3
    libcmark-gfm-dev libcmark-gfm-extensions-dev libjs-dygraphs)
# shellcheck disable=SC2034 # For the scripts that run the API tests.
TEST_PACKAGES=(python3-jsonschema openssl curl jq)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need PACKAGE...: installs those that are missing.
need() {
    local package missing=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Raspberry Pi OS; going on as if these were installed: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    # Checks may run side by side, and apt does not wait for all of its own locks.
    {
        flock 8
        as_root apt-get -qq update || echo "Some package lists are out of date; trying anyway" >&2
        as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 install \
            --no-install-recommends "${missing[@]}" >/dev/null
    } 8<scripts/lib.sh
}

# Installs the dashboard's linters and test tools as package-lock.json has them, and puts them on PATH.
need_node_modules() {
    command -v npm >/dev/null || need nodejs npm
    if ! cmp -s package-lock.json node_modules/.installed; then
        echo "Installing the tools in package.json" >&2
        npm ci --ignore-scripts --no-audit --no-fund --loglevel=error >/dev/null
        cp package-lock.json node_modules/.installed
    fi
    PATH=$PWD/node_modules/.bin:$PATH
}

# configure_in FOLDER [CONFIGURE ARGUMENT...]: configures FOLDER unless it has these arguments.
configure_in() {
    local folder=$1 top
    shift
    need "${BUILD_PACKAGES[@]}"
    if [ ! -x configure ] || [ ! -f Makefile.in ]; then
        mkdir -p build-aux/m4
        autoreconf --install >/dev/null 2>&1 || autoreconf --install
    fi
    mkdir -p "$folder"
    top=$(realpath --relative-to="$folder" .)
    if [ ! -f "$folder/Makefile" ] || [ "$(cat "$folder/arguments" 2>/dev/null)" != "$*" ]; then
        [ ! -f "$folder/Makefile" ] || make -s -C "$folder" clean >/dev/null
        (cd "$folder" && "$top/configure" --quiet PYTHON="$PYTHON" "$@")
        echo "$*" >"$folder/arguments"
    fi
}

# build_in FOLDER [CONFIGURE ARGUMENT...]
build_in() {
    configure_in "$@"
    make -s -j"$JOBS" -C "$1"
}

# check_in FOLDER [MAKE ARGUMENT...]: runs `make check`, and shows what failed.
check_in() {
    make -s -j"$JOBS" -C "$1" check VERBOSE=1 "${@:2}"
}
