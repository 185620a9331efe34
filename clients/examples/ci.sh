#!/usr/bin/env bash
# A CI job on a shared bench: ci.sh REPORT_FOLDER SCENARIO...
# Set BQBENCH_URL and BQBENCH_TOKEN. Exits 0 if all passed, 1 if one failed, 2 if it could not run.
set -euo pipefail

reports=${1:?usage: ci.sh REPORT_FOLDER SCENARIO...}
shift
mkdir -p "$reports"
lease_file=$(mktemp)

# A shell acts on a signal at once only while its command is in the background.
stoppable() {
    "$@" <&0 &
    wait $!
}

# A job that is cancelled stops its run, which drops the outputs, before it gives the bench back.
# shellcheck disable=SC2317 # The trap calls it.
finish() {
    trap '' INT TERM HUP
    jobs -p | xargs -r kill 2>/dev/null || true
    wait
    [ ! -s "$lease_file" ] || BQBENCH_LEASE=$(<"$lease_file") bqbench lease release >/dev/null || true
    rm -f "$lease_file"
}
trap finish EXIT
trap 'exit 2' INT TERM HUP

# `bqbench run` renews the lease. If this job is killed outright, the lease runs out by itself.
stoppable bqbench lease take --holder "${JOB_NAME:-a CI job}" \
    --duration-s "${LEASE_S:-600}" --wait-s 1800 >"$lease_file"
BQBENCH_LEASE=$(<"$lease_file")
export BQBENCH_LEASE

# A faulty bench says nothing about the chip.
bqbench doctor || exit 2

status=0
stoppable bqbench run "$@" --junit "$reports/junit.xml" --json >"$reports/runs.json" || status=$?
jq -r '.runs[] | "\(.name): \(.state). \(.reason) \(.loss_text // "")"' "$reports/runs.json"

for run in $(jq '.runs[] | select(.state != "passed") | .id // empty' "$reports/runs.json"); do
    bqbench export "$run" --output "$reports/run-$run.csv"
done
exit "$status"
