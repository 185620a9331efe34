#!/usr/bin/env bash
# Check format, lint and types; with arguments, only those files or folders
. scripts/lib.sh

# The analyzer follows each function this far. Its default, 225000, takes minutes longer.
ANALYZER=(-Xclang -analyzer-config -Xclang "max-nodes=${ANALYZER_NODES:-60000}")

need clang-format clang-tidy shellcheck flake8 mypy git
configure_in build

# The project's files under the chosen paths whose names match a pattern.
files() {
    git ls-files --cached --others --exclude-standard -- "${paths[@]}" | grep -E "$1" || true
}
paths=("${@:-.}")

files '\.[ch]$' | xargs -r clang-format --dry-run --Werror
files '\.pyi?$' | xargs -r "$PYTHON" -m flake8 --max-line-length 100
[ -z "$(files '^sigrok/')" ] || "$PYTHON" -m mypy --strict --cache-dir=build/mypy sigrok
files '\.sh$|^dev$|/run$|\.bash$|\.post(inst|rm)$' | xargs -r shellcheck --external-sources

# The dashboard and its tests.
if [ -n "$(files '\.(m?js|css|html)$')" ]; then
    need_node_modules
    files '\.(m?js|css)$' | xargs -r prettier --log-level warn --check
    files '\.m?js$' | xargs -r eslint --max-warnings 0
    files '\.css$' | xargs -r stylelint
    files '\.html$' | xargs -r html-validate --preset recommended,document --rule require-sri:0
    [ -z "$(files '^web/.*\.js$')" ] || tsc
fi

# The kernel module needs the kernel's flags, and one GPIO adapter needs the other libgpiod:
# ./dev rig lints those where it builds them.
other_adapter=gpio_v2
! pkg-config --atleast-version=2 libgpiod || other_adapter=gpio_v1
read -ra flags < <(pkg-config --cflags jansson libgpiod libmicrohttpd inih sqlite3 libcurl check)
files '\.c$' | { grep -vE "^tests/rig/module/|$other_adapter" || true; } |
    xargs -r -P"$JOBS" -I{} clang-tidy --quiet {} -- -std=c11 -I. -Igauge -D_GNU_SOURCE -DHAVE_SYSTEMD \
        -DDATA_DIR='""' -DPACKAGE_VERSION='""' -Wall -Wextra "${flags[@]}" "${ANALYZER[@]}" \
        2> >(grep -v 'warnings\? generated' >&2)
echo "lint: clean"
