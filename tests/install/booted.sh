# shellcheck shell=dash
# For ./dev boot: starts Debian's systemd in the rig's guest, and installs and tries the packages.
# shellcheck source=tests/rig/lib.sh
. ./lib.sh

ROOT=/debian
PATIENCE_S=120
CHARGER=24

# Runs a command on the Debian system.
on() {
    nsenter -t "$systemd" -m -p -r -w env PATH=/usr/sbin:/usr/bin LC_ALL=C \
        DEBIAN_FRONTEND=noninteractive "$@"
}

unit() {
    on systemctl show --value -p "$1" bqbench
}

# As the guest numbers it, which is not as systemd does.
service_pid() {
    pidof bqbenchd
}

# The priorities of its SCHED_FIFO threads.
priorities() {
    cat /proc/"$(service_pid)"/task/*/stat | awk '$41 == 1 { print $40 }' | sort -nu | xargs
}

boot() {
    mkdir $ROOT && mount -t tmpfs -o size=100%,mode=755 tmpfs $ROOT
    lzop -dc root.tar.lzo | tar -x -C $ROOT && rm root.tar.lzo
    mkdir $ROOT/packages && mv ./*.deb $ROOT/packages
    echo bench >$ROOT/etc/hostname
    ln -s /dev/null $ROOT/etc/systemd/system/getty.target
    unshare -m -p -f sh -c "cd $ROOT && mount --move . / && exec chroot . /lib/systemd/systemd" &
    await "systemd starts" $PATIENCE_S '[0-9]*' pidof systemd
    systemd=$(pidof systemd | tr ' ' '\n' | sort -n | head -n 1)
    await "the system is up" $PATIENCE_S running on systemctl is-system-running 2>/dev/null
}

# Each crash finds the charger on, and must leave it off and the service running again.
crash() {
    local restarts
    restarts=$(unit NRestarts)
    await "the inputs are there" $PATIENCE_S true api GET /status inputs.ok
    api PUT /outputs/charger '{"on": true}' >/dev/null
    expect "the charger's line is driven" 1 "$(driven $CHARGER)"
    kill -"$1" "$(service_pid)"
    await "after SIG$1 it is off" $PATIENCE_S 0 driven $CHARGER
    expect "before the service is back" "$restarts" "$(unit NRestarts)"
    await "which it then is" $PATIENCE_S $((restarts + 1)) unit NRestarts
    await "and ready" $PATIENCE_S active unit ActiveState
}

client() {
    on bqbench --url https://127.0.0.2:2011 --ca-file /etc/bqbench/tls-cert.pem "$@" status 2>&1
}

boot
on sh -c 'apt-get -y install /packages/*.deb' >$LOG 2>&1
expect "apt installs the packages" 0 $?
expect "the service is running, and will at boot" 'active enabled' \
    "$(unit ActiveState) $(unit UnitFileState)"
expect "it is a simulated bench" true "$(api GET /status simulated)"
expect "udev gave the devices their groups" 'gpio 660 spi 660 i2c 660' \
    "$(on stat -c '%G %a' /dev/gpiochip0 /dev/spidev0.0 /dev/i2c-1 | xargs)"
on bqbench run led-test >>$LOG 2>&1
expect "a shipped scenario passes in the sandbox" 0 $?
expect "the store is the service's" bqbench "$(on stat -c %U /var/lib/bqbench/bqbench.db)"

echo 'source.type = ina226' >$ROOT/etc/bqbench/bqbench.ini
rig_set ina=226 ain_uv=-5000,7200000
on systemctl restart bqbench
await "I2C comes through the sandbox" $PATIENCE_S true api GET /status inputs.ok
rig_set ina=0

# A file in /sys stands for a sensor's: the rig's nac_step is 0, and so 0 C.
cat >$ROOT/etc/bqbench/bqbench.ini <<SETTINGS
gpio.chip = benchrig
source.type = ads131m02
source.drdy = 17
source.sb_scale = 1
temperature.file = $RIG/nac_step
dq.host = 20,21
dq.slave = 5,6
outputs.charger = $CHARGER
SETTINGS
rig_set ain_uv=1100000,-5000
on systemctl restart bqbench
await "SPI, GPIO and /sys come through the sandbox" $PATIENCE_S 'true ok 0*' \
    api GET /status inputs.ok dut.link inputs.temp_c
expect_between "SR is measured" -5.1 -4.9 "$(api GET /status inputs.sr_mv)"
expect "the threads have real-time priority" '*20 40 41' "$(priorities)"
expect "with no privileges, and a filter" '0000000000000000 2' \
    "$(awk '/^(CapEff|Seccomp):/ { print $2 }' /proc/"$(service_pid)"/status | xargs)"

crash KILL
crash STOP
expect "the watchdog ended the frozen one" '*Watchdog timeout*' "$(on journalctl -u bqbench)"

on bqbench-lan on --tls --listen 127.0.0.2:2011 >>$LOG 2>&1
expect "bqbench-lan restarts the service" 0 $?
expect "its secrets are for the service" 'root:bqbench 640 root:bqbench 640' \
    "$(on stat -c '%U:%G %a' /etc/bqbench/token /etc/bqbench/tls-key.pem | xargs)"
expect "a client needs the token" '*token*' "$(client)"
expect "and gets in with it, over TLS" '*bq2011*' "$(client --token-file /etc/bqbench/token)"
expect "the journal does not have it" 0 "$(on journalctl | grep -c -f $ROOT/etc/bqbench/token)"
on bqbench-lan off >>$LOG 2>&1
expect "off takes it back" bq2011 "$(api GET /status chip)"

echo 'pack.cells = many' >>$ROOT/etc/bqbench/bqbench.ini
on systemctl restart bqbench 2>/dev/null
await "wrong settings stop it for good" $PATIENCE_S failed unit ActiveState
expect "with the cause as an error in the journal" '*line 9: pack.cells*' \
    "$(on journalctl -u bqbench -p err)"

on apt-get -y purge bqbench >>$LOG 2>&1
expect "a purge takes the secrets and leaves the runs" /var/lib/bqbench/bqbench.db \
    "$(on find /etc/bqbench /var/lib/bqbench -type f 2>/dev/null)"
on journalctl -u bqbench -n 12 >>$LOG
