#!/bin/bash
# Runs inside the guest: records what nl80211 says around a cut link, as /mnt/ibss.pcap and /mnt/802.11s.pcap,
# and of a radio and its interfaces, as /mnt/interfaces.pcap.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh
# shellcheck source=lab/guest/radios.sh
source /mnt/radios.sh

record() {
    ip -n a link add monitor up type nlmon
    ip netns exec a tcpdump -Z root -U --immediate-mode -B 65536 -s 40000 -i monitor -w "/mnt/$1.pcap" 2>"/tmp/$1.log" &
    recorder=$!
    await 30 "the recording starts" grep -q listening "/tmp/$1.log"
}

# Usage: stop_recording [OTHER_PROCESS]
stop_recording() {
    sleep 2
    kill "$recorder" "$@"
    wait
}

modprobe nlmon
for mode in ibss 802.11s; do
    radios_up $mode
    ip -n a route add 10.0.0.2 dev mesh0
    ip -n b route add 10.0.0.1 dev mesh0
    await 60 "the radios hear each other" ip netns exec a ping -c1 -W1 10.0.0.2
    station=$(ip netns exec b cat /sys/class/net/mesh0/address)
    # The kernel sends events only while someone listens.
    ip netns exec a iw event &
    listener=$!
    record $mode
    cut_link
    ip netns exec a ping -q -c 200 -i 0.01 -W1 10.0.0.2 >/dev/null || true
    ip netns exec a iw mesh0 station get "$station" >"/mnt/$mode.station"
    ip -n a link set mesh0 down
    stop_recording $listener
    radios_down
done

# One radio in each of three states, beside a P2P device. What iw prints of the same replies is kept too.
radios_up ibss
ip netns exec a iw mesh0 interface add p2p type __p2pdev
await 60 "the cell is formed" prints LOWER_UP ip -n a link show mesh0
record interfaces
{
    ip netns exec a iw dev
    for type in mp managed; do
        ip -n a link set mesh0 down
        ip netns exec a iw mesh0 set type $type
        ip netns exec a iw mesh0 info
    done
    ip netns exec a iw list | grep -A2 'valid interface combinations'
} >/mnt/interfaces.station
stop_recording
passed
