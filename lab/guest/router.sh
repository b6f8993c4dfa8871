#!/bin/bash
# Runs inside a guest with 128 MB: OpenWrt's package, in a root that has only BusyBox besides, relays for two neighbors.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh

root=/router
in_root() { chroot $root /bin/env -i PATH=/bin:/usr/bin "$@"; }
memory() { echo "$1: $(grep -E '^(VmRSS|RssAnon|VmHWM)' /proc/"$daemon"/status | tr -s '\t\n ' ' ')$(grep MemAvailable /proc/meminfo)"; }

mkdir -p $root/{bin,dev,proc,sys,tmp}
/mnt/busybox tar -xzOf /mnt/starmesh.ipk ./data.tar.gz | /mnt/busybox tar -xz -C $root
echo "$(uname -m): package $(stat -c %s /mnt/starmesh.ipk) bytes, installed $(du -sb $root | cut -f1); $(grep MemTotal /proc/meminfo)"
cp /mnt/busybox $root/bin
chroot $root /bin/busybox --install -s /bin
ln -s tmp $root/var
ln -s tmp/run $root/run
mount -t tmpfs none /tmp
mkdir /tmp/run
for folder in dev proc sys tmp; do mount --bind /$folder $root/$folder; done
check "the package accepts this processor" in_root /usr/lib/starmesh/openwrt/check-processor

modprobe virtio_net
ip link set lo up
for device in eth0 eth1; do
    ip address add 10.0.0.3/32 dev $device
    ip link set $device up
done
touch /tmp/started
started=$SECONDS
chroot $root /bin/env -i PATH=/bin:/usr/bin starmesh run 'eth*' >/tmp/daemon.log 2>&1 &
daemon=$!

check "IPv4 and IPv6 are relayed" await 600 "a reaches b" test -f /mnt/relayed
echo "relaying $((SECONDS - started)) s after the start; $(grep 'memory holds' /tmp/daemon.log)"
check "the archive is in use" grep -q server/classes.jsa /proc/$daemon/maps
# The mesh is left alone, which is the state to measure. The resident set dips whenever idle pages are unmapped.
sleep 30
most=$(for _ in {1..45}; do sleep 2 && grep -oP 'VmRSS:\s*\K\d+' /proc/$daemon/status; done | sort -n | tail -n 1)
check "at rest it has at most 48 MB resident: $most kB" test $((most * 1024)) -le 48000000
memory "at rest"
check "the daemon has written nothing to the disk" grep -x 'write_bytes: 0' /proc/$daemon/io
check "no file or folder has changed" not prints . /mnt/busybox find $root -xdev -newer /tmp/started ! -path $root/tmp \
    ! -path $root/dev ! -path $root/proc ! -path $root/sys
started=$SECONDS
check "a command runs beside the daemon" prints '10.0.0.2 ' in_root starmesh neighbors
memory "after the command, which took $((SECONDS - started)) s"
check "nothing was warned of" not grep -E '^(warning|starmesh):' /tmp/daemon.log

touch /mnt/flood
check "99,000 prefixes are refused" await 600 "it is logged" grep 'refused.*the limit is' /tmp/daemon.log
cat /tmp/await.log
touch /mnt/refused
check "the other neighbor's new prefix is routed" await 300 "it is" prints 'via 10.0.0.2' ip route show 100.127.0.0/16
memory "in the flood"
check "doctor tells of the limit, or declines to start" prints 'at its limit|needs .* of memory' in_root starmesh doctor
cat /tmp/check.log
touch /mnt/ebb
check "after the flood, its source's prefix is routed" await 600 "it is" prints 'via 10.0.0.1' ip route show 100.126.0.0/16
check "pings are still relayed" await 120 "a reaches b" test -f /mnt/relayed-again
memory "after the flood"
kill $daemon
check "a stop removes the routes" await 120 "they are gone" not prints . ip route show proto 143
passed
