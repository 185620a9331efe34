#!/usr/bin/env bash
# A test with nothing but curl and jq: discharge the simulated pack, and check what the gauge counts.
# It restarts the simulated gauges. BQBENCH_URL and BQBENCH_TOKEN are as for bqbench.
set -euo pipefail

url=${BQBENCH_URL:-http://127.0.0.1:2011}/api/v1

# api METHOD ROUTE [BODY]. The token goes through a pipe, since others can read a command line.
api() {
    local reply
    reply=$(curl --silent --show-error --fail-with-body --request "$1" ${3:+--data "$3"} \
        --header @<(echo "${BQBENCH_TOKEN:+Authorization: Bearer $BQBENCH_TOKEN}") "$url$2") || {
        jq -r .detail <<<"$reply" >&2
        return 2
    }
    echo "$reply"
}

# A bench with a real source refuses this, so nothing below can reach one.
speed=$(api GET /clock | jq .speed)
api PUT /clock '{"speed": 0}' >/dev/null
give_back() {
    api PUT /inputs '{"mode": "cycle"}' >/dev/null
    api PUT /clock "{\"speed\": $speed}" >/dev/null
}
trap give_back EXIT

# SEG5=L starts full, at 34304 counts. 6.5 mV for half an hour takes 6.5 x 5280 / 2 = 17160.
api PUT /gauge '{"chip": "bq2011", "straps": {"SEG5": "L"}}' >/dev/null
api PUT /inputs '{"sr_mv": 6.5, "sb_v": 1.2, "temp_c": 25}' >/dev/null
api POST /clock/advance '{"seconds": 1800}' >/dev/null

nac=$(api GET /dut/registers/NAC | jq .value)
verdict=$(api GET /compare | jq -r .verdict)
echo "NAC is $nac, and the verdict is $verdict."

# Self-discharge takes a few counts more.
((nac > 17130 && nac <= 17144)) && [ "$verdict" = match ]
