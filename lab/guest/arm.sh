#!/bin/bash
# Runs inside an ARM guest, with /tmp noexec: two daemons from the tarball must find each other and install routes.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh

mount -t tmpfs -o noexec none /tmp
tar() { busybox tar "$@"; }
unpack_tarball
check "the class-data archive is made on $(uname -m)" /opt/starmesh/lib/starmesh/prepare
$starmesh keygen >/tmp/keys
chmod 600 /tmp/keys

ip netns add a
ip netns add b
ip link add mesh0 netns a type veth peer name mesh0 netns b
number=0
for node in a b; do
    ip -n $node address add "10.0.0.$((++number))/32" dev mesh0
    ip -n $node address add "fd00::$number/128" dev mesh0
    ip -n $node link set lo up
    ip -n $node link set mesh0 up
    ip netns exec $node $starmesh run mesh0 --key-file /tmp/keys --state-dir /tmp/$node --socket /tmp/$node.sock \
        >/tmp/$node.log 2>&1 &
done
daemon=$!

check "IPv4 is routed" await 180 "a reaches b" ip netns exec a ping -c1 -W1 10.0.0.2
check "IPv6 is routed" await 60 "a reaches b" ip netns exec a ping -c1 -W1 fd00::2
check "the route is the daemon's" prints '^10.0.0.2 ' ip -n a route show proto 143
ip netns exec a ping -q -i 0.1 10.0.0.2 >/dev/null &
check "the neighbor is up, and its data is seen" \
    await 60 "the link is in use" prints '"in_use": ?true' $starmesh neighbors --json --socket /tmp/b.sock
kill $!
check "nothing was warned of" not grep -E '^(warning|starmesh):' /tmp/a.log /tmp/b.log

if [ "$(uname -m)" = aarch64 ]; then
    check "Netty's native library is in use" grep -q libnetty_transport_native_epoll /proc/$daemon/maps
else
    check "the NIO loop is in use" grep -q starmesh-poll /proc/$daemon/task/*/comm
fi
check "the archive is in use" grep -q 'starmesh/classes-' /proc/$daemon/maps
grep VmRSS /proc/$daemon/status
kill $daemon
check "a stop removes the routes" await 60 "they are gone" not prints . ip -n b route show proto 143
passed
