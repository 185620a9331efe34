#!/usr/bin/env bash
# A CI job on a shared bench: ci.sh REPORT_FOLDER SCENARIO...
# Set BQBENCH_URL and BQBENCH_TOKEN. Exits 0 if all passed, 1 if one failed, 2 if it could not run.
set -euo pipefail

reports=${1:?usage: ci.sh REPORT_FOLDER SCENARIO...}
shift
mkdir -p "$reports"

# The lease must outlast the scenarios. If this job is killed, it runs out by itself.
BQBENCH_LEASE=$(bqbench lease take --holder "${JOB_NAME:-a CI job}" \
    --duration-s "${LEASE_S:-3600}" --wait-s 1800)
export BQBENCH_LEASE
trap 'bqbench lease release >/dev/null || true' EXIT

# A faulty bench says nothing about the chip.
bqbench doctor || exit 2

status=0
bqbench run "$@" --junit "$reports/junit.xml" --json >"$reports/runs.json" || status=$?
jq -r '.runs[] | "\(.name): \(.state). \(.reason)"' "$reports/runs.json"

for run in $(jq '.runs[] | select(.state != "passed") | .id // empty' "$reports/runs.json"); do
    bqbench export "$run" --output "$reports/run-$run.csv"
done
exit "$status"
