# shellcheck shell=dash
# For scripts that run in the guest, under BusyBox. A script that sources this fails if any
# expectation does, if it makes none, or if the rig has counted a violation.
set -u

LOG=/tmp/daemon.log
STORE=/tmp/store
launcher="" # a command to start the daemon under
daemon_pid="" busy_pid="" passed=0 failed=0

# ---- Expectations. Each takes what it is about first, and goes on after a failure. ----

pass() {
    passed=$((passed + 1))
    echo "ok: $1"
}

fail() {
    failed=$((failed + 1))
    echo "FAILED: $1"
    return 1
}

# matches TEXT PATTERN
matches() {
    # shellcheck disable=SC2254 # It is meant as a pattern.
    case $1 in $2) ;; *) return 1 ;; esac
}

# expect WHAT PATTERN ACTUAL, with a shell pattern
expect() {
    if matches "$3" "$2"; then pass "$1"; else fail "$1: expected '$2', got '$3'"; fi
}

# expect_between WHAT LOW HIGH ACTUAL
expect_between() {
    if awk -v low="$2" -v high="$3" -v x="$4" \
        'BEGIN { exit !(x ~ /^-?[0-9]/ && x + 0 >= low + 0 && x + 0 <= high + 0) }'; then
        pass "$1 ($4)"
    else
        fail "$1: expected $2 to $3, got '$4'"
    fi
}

# await WHAT SECONDS PATTERN COMMAND...: the command's output comes to match in that time.
await() {
    local what="$1" deadline=$(($(now_ms) + $2 * 1000)) pattern="$3" actual
    shift 3
    until actual=$("$@"); matches "$actual" "$pattern" || [ "$(now_ms)" -ge "$deadline" ]; do
        usleep 100000
    done
    expect "$what" "$pattern" "$actual"
}

# Guest time, in steps of 10 ms.
now_ms() {
    local seconds rest
    read -r seconds rest </proc/uptime
    echo $((${seconds%.*} * 1000 + 1${seconds#*.}0 - 1000))
}

# ---- The rig ----

# rig_set NAME=VALUE...
rig_set() {
    local setting
    for setting; do echo "${setting#*=}" >"$RIG/${setting%%=*}" || fail "cannot set $setting"; done
}

rig_get() {
    local value
    read -r value <"$RIG/$1"
    echo "$value"
}

# driven LINE...: prints 0, 1 or z for each.
driven() {
    local line
    for line; do cut -c$((line + 1)) "$RIG/driven"; done | tr -d '\n'
}

start_busy() {
    (while :; do :; done) &
    busy_pid=$!
}

stop_busy() {
    kill "$busy_pid"
    wait "$busy_pid" 2>/dev/null
}

# ---- The daemon ----

# start_daemon SECTION.KEY=VALUE...: returns once it answers. $STORE lasts from one to the next.
start_daemon() {
    local setting arguments="" tries=0
    for setting in gpio.chip=benchrig store.dir=$STORE "$@"; do
        arguments="$arguments --set $setting"
    done
    # shellcheck disable=SC2086 # Both are lists of words.
    $launcher bqbenchd $arguments >"$LOG" 2>&1 &
    daemon_pid=$!
    until api GET /status chip >/dev/null; do
        if [ $((tries += 1)) -gt 200 ] || ! kill -0 "$daemon_pid" 2>/dev/null; then
            fail "the daemon starts with $*"
            exit 1
        fi
        usleep 50000
    done
}

# kill_daemon SIGNAL: returns the daemon's exit status.
kill_daemon() {
    local pid="$daemon_pid"
    daemon_pid=""
    kill -"$1" "$pid"
    wait "$pid" 2>/dev/null
}

stop_daemon() {
    kill_daemon TERM || fail "the daemon exits with 0 after SIGTERM, not $?"
}

finish() {
    [ $? = 0 ] || fail "the script runs to its end"
    [ -z "$daemon_pid" ] || stop_daemon
    [ "$passed" -gt 0 ] || fail "the script checks something"
    expect "no violations" 0 "$(rig_get violations)"
    [ "$failed" = 0 ] || sed 's/^/daemon: /' "$LOG" | tail -n 20
    echo "$passed passed, $failed failed, $(rig_get violations) violations"
    exit $((failed > 0))
}
trap finish EXIT
