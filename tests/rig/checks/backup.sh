# shellcheck shell=dash
# A real chip, with no ADC, is backed up before the first write and gets its registers back.
# module: adc=mcp3208
# libgpiod: either
# shellcheck source=tests/rig/lib_dq.sh
. ./lib_dq.sh

newest() {
    api GET /backups backups.0.id backups.0.simulated backups.0.registers.BATID
}

start_daemon source.type=none dq.host=sim
api POST /dut/backup >/dev/null
stop_daemon

chip_set 4 0x5a
chip_set 5 0x61
start_daemon source.type=none dq.host=20 dq.poll=off
expect "a simulated chip's backup is refused" "HTTP 409*simulated*" "$(api POST /dut/restore '{"id": 1}')"
dut_put BATID 1 >/dev/null
before=$(transactions)
dut_put LMD 2 >/dev/null
expect "the first write has a backup before it" "2 false 90" "$(newest)"
expect "the second is only written and read back" 2 $(($(transactions) - before))
api POST /dut/restore '{}' >/dev/null
expect "a restore writes BATID and LMD back" "90 97" "$(chip_get 4) $(chip_get 5)"

rig_set present=0
dut_get LMD >/dev/null
chip_set 4 0x33
rig_set present=1
dut_put BATID 1 >/dev/null
expect "a chip that was plugged in meanwhile gets its own" "4 false 51" "$(newest)"

chip_set 0x0a 0x96
expect "a chip that answers as a bq2010 gets no bq2011's" "HTTP 409*not read like a bq2011*" \
    "$(api POST /dut/restore '{"id": 2}')"
chip_set 0x0a 0
stop_daemon

chip_set 4 0x44
ulimit -f 4
start_daemon source.type=none dq.host=20 dq.poll=off
expect "with no room for a backup, a write is refused" "HTTP 507*nothing was written*" "$(dut_put BATID 1)"
expect "and the chip is as it was" 68 "$(chip_get 4)"
stop_daemon
