# shellcheck shell=dash
# 2000 DQ transactions while the ADC is sampled, a run records, and wrk loads the API.
# module: adc=ads131m02
# programs: /usr/bin/wrk
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

ROUNDS=334 # of three transactions, on each of two wirings
# Each connection's pause. With none, wrk fills the guest's CPU, and this takes over half an hour.
PAUSE_MS=50
echo "function delay() return $PAUSE_MS end" >/tmp/pause.lua

requests=0
rig_set ain_uv=1100000,6500
for wiring in 20 20,21; do
    start_daemon "dq.host=$wiring" dq.poll=off source.type=ads131m02 source.drdy=17
    await "$wiring: the ADC is sampled" 3 true api GET /status inputs.ok
    run=$(api POST /runs '{"name": "x"}' id)
    wrk -t1 -c16 -d1h -s /tmp/pause.lua http://127.0.0.1:2011/api/v1/status >/tmp/wrk &
    load=$!
    round_trips $ROUNDS
    kill -INT $load
    wait $load
    expect "$wiring: the run recorded throughout" running "$(api GET "/runs/$run" state)"
    served=$(awk '/requests in/ { print $1 }' /tmp/wrk)
    expect_between "$wiring: HTTP requests served meanwhile" $ROUNDS 1000000000 "$served"
    requests=$((requests + served))
    stop_daemon
done
echo "figure: $(transactions) DQ transactions beside $requests HTTP requests: $wrong wrong values," \
    "$refused refused, $(rig_get violations) violations"
expect_between "transactions" 2000 1000000 "$(transactions)"
expect "every value is right" "0 wrong, 0 refused" "$wrong wrong, $refused refused"
