#!/bin/bash
# Runs inside the guest, under systemd: the life of the .deb and its service, on a relay that is carrying traffic.
#
#   a (a daemon from the tarball) ~~radio~~ b (this system) --wire-- lan (a plain host)
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh
# shellcheck source=lab/guest/radios.sh
source /mnt/radios.sh

config=/etc/starmesh/starmesh.toml
property() { systemctl show --value -p "$1" starmesh; }
metrics() { curl -sf http://127.0.0.1:61269/metrics; }
journal() { journalctl --sync && journalctl -q -u starmesh -o cat "$@"; }
reaches_lan() { ip netns exec a ping -c1 -W1 192.0.2.2; }
routes() { ip route show proto starmesh; }
forwarding() { cat /proc/sys/net/ipv4/conf/mesh0/forwarding; }
is_another_process() { [ "$(property SubState)" = running ] && [ "$(property MainPID)" != "$1" ]; }

start_peer() {
    ip netns exec a /opt/starmesh/bin/starmesh run mesh0 --config /dev/null --key-file /etc/starmesh/keys \
        --state-dir /tmp/a --socket /tmp/a.sock "$@" >/tmp/a.log 2>&1 &
    peer=$!
}

# Usage: without_loss WHAT COMMAND... The pings go on until a new daemon would have swept the routes that it found.
without_loss() {
    local what=$1 pinger sent
    shift
    ip netns exec a ping -n -i 0.05 192.0.2.2 >/tmp/pings 2>&1 &
    pinger=$!
    await 10 "the pings begin" grep -q ttl= /tmp/pings
    check "$what" "$@"
    sleep 12
    kill -INT $pinger
    wait $pinger || true
    sent=$(sed -n 's/ packets transmitted.*//p' /tmp/pings)
    # The reply to the last ping may still be in flight.
    check "  of $sent pings meanwhile, none is lost" \
        diff <(seq $((sent - 1))) <(sed -n 's/.*icmp_seq=\([0-9]*\) ttl=63.*/\1/p' /tmp/pings | grep -vx "$sent" | sort -n)
}

restart() {
    local before
    before=$(property MainPID)
    "$@" && is_another_process "$before"
}

# Stalls only the routing loop, which runs on the JVM's second thread.
stall_until_replaced() {
    local before threads
    before=$(property MainPID)
    mapfile -t threads < <(ls -v "/proc/$before/task")
    strace -qq -o /dev/null -p "${threads[1]}" -e inject=epoll_wait,epoll_pwait,epoll_pwait2:delay_exit=600s &
    local tracer=$!
    await 5 "the loop is stuck" not curl -s --max-time 2 http://127.0.0.1:61269/health || return 1
    await 90 "the watchdog bites" prints 'Watchdog timeout' journal || return 1
    await 30 "the daemon is killed" prints 'Killing process' journal || return 1
    kill -KILL $tracer
    await 90 "another daemon runs" is_another_process "$before"
}

ip netns attach b 1
radios_up ibss
ip netns add lan
ip link add eth0 up type veth peer name eth0 netns lan
ip address add 192.0.2.1/24 dev eth0
ip -n lan address add 192.0.2.2/24 dev eth0
ip -n lan link set eth0 up
ip -n lan route add default via 192.0.2.1
mount -t tmpfs -o noexec none /var/tmp
unpack_tarball

check "the package installs" dpkg -i /mnt/starmesh.deb
check "  and starts nothing" not systemctl is-active starmesh
check "without an interface the service fails" not systemctl start starmesh
check "  with an error in the journal" prints 'interface' journal -p err..err -t starmesh
check "  and is not started again" prints '^failed$' property ActiveState

starmesh keygen | install -m 640 -g starmesh /dev/stdin /etc/starmesh/keys
printf 'announce = ["192.0.2.0/24"]\n[security]\nkey_file = "keys"\n[[interface]]\nname = "mesh0"\n' >>$config
start_peer
check "the service starts" systemctl enable --now starmesh
check "it relays" await 120 "a reaches the LAN" reaches_lan
check "its routes have a name" prints '^10.0.0.1 ' routes
check "it has set the sysctls" prints '^1$' forwarding
check "the status line follows" await 10 "it does" prints '1 neighbor, 1 route$' property StatusText
check "nl80211 answers" await 30 "it does" prints '^starmesh_link_signal_dbm' metrics
check "it is healthy" curl -sf http://127.0.0.1:61269/health
check "it is not root" prints '^starmesh$' ps -o user= -p "$(property MainPID)"
check "it has two capabilities" grep -qP '^CapBnd:\t0*3000$' "/proc/$(property MainPID)/status"
check "it runs from the archive" grep -q 'starmesh/classes-' "/proc/$(property MainPID)/maps"
check "it warns of nothing" not prints . journal -p warning "_PID=$(property MainPID)"
check "its news is of priority info" prints '^joined mesh0' journal -p info..info
check "the unit's exposure is 3.0 at most" systemd-analyze security --threshold=30 starmesh
tail -n 1 /tmp/check.log

sed -i 's|^announce = \[|&"198.51.100.0/24", |' $config
without_loss "a reload" systemctl reload starmesh
check "  is applied" prints '^198.51.100.0/24' ip -n a route
cp $config /tmp/good.toml
echo 'colour = 1' >>$config
check "a reload with a mistake fails" not systemctl reload starmesh
check "  which is named as an error" prints "unknown key 'colour'" journal -p err..err "_PID=$(property MainPID)"
sed '1i port = 61000' /tmp/good.toml >$config
systemctl reload starmesh
check "a warning has its priority" prints 'a restart is needed' journal -p warning..warning
cp /tmp/good.toml $config

without_loss "a restart" restart systemctl restart starmesh
without_loss "the watchdog replaces a daemon whose loop is stuck" stall_until_replaced
check "  after a dump of its threads" prints 'org.starmesh.daemon.run.Daemon.route' journal

kept=$(cat $config /etc/starmesh/keys | sha256sum)
touch /var/lib/starmesh/witness
without_loss "an upgrade" restart dpkg -i /mnt/next.deb
check "  keeps configuration and keys" [ "$(cat $config /etc/starmesh/keys | sha256sum)" = "$kept" ]
check "  keeps the state" ls /var/lib/starmesh/{state,witness}
check "  leaves the service enabled" systemctl is-enabled starmesh
echo 'colour = 1' >>$config
before=$(property MainPID)
check "an upgrade that meets a mistake says so" prints 'the old daemon goes on' dpkg -i /mnt/next.deb
check "  and leaves the old daemon running" prints "^$before$" property MainPID
cp /tmp/good.toml $config

check "a stop" systemctl stop starmesh
check "  removes the routes" not prints . routes
check "  restores the sysctls that the first daemon changed" prints '^0$' forwarding
check "  and ends the relaying" not reaches_lan

for mode in dst nsr; do
    kill $peer
    wait $peer
    sed "1i mode = \"$mode\"\nmesh_prefixes = [\"10.0.0.0/24\"]" /tmp/good.toml | tee /tmp/$mode.toml >$config
    start_peer --mode $mode --mesh-prefix 192.0.2.0/24
    check "the service starts in mode $mode" systemctl restart starmesh
    check "  and relays" await 120 "a reaches the LAN" reaches_lan
    check "  with a TUN device" prints '^10.0.0.0/24 dev starmesh' routes
    check "  and no warning" not prints . journal -p warning "_PID=$(property MainPID)"
done

check "a purge" dpkg --purge starmesh
check "  stops the service" not prints . ip route show proto 143
check "  and leaves only the key" \
    diff <(printf '/etc/starmesh\n/etc/starmesh/keys\n') <(find /etc /run /var/lib /usr/{bin,lib/systemd,share/{man,doc}} /usr/{lib,share}/starmesh* \
        -path '*starmesh*' -not -path '/run/systemd/*' 2>/dev/null)

tar -xzf /mnt/starmesh.tar.gz --strip-components=1 -C /usr/local
install -m 644 /tmp/nsr.toml $config
systemd-sysusers && systemctl daemon-reload
check "the tarball's service starts from /usr/local" systemctl enable --now starmesh
check "  and relays" await 120 "a reaches the LAN" reaches_lan
passed
