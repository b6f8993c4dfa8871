#!/bin/bash
# Runs inside the guest: records what nl80211 says around a cut link, as /mnt/ibss.pcap and /mnt/802.11s.pcap.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh
# shellcheck source=lab/guest/radios.sh
source /mnt/radios.sh

modprobe nlmon
for mode in ibss 802.11s; do
    radios_up $mode
    ip -n a route add 10.0.0.2 dev mesh0
    ip -n b route add 10.0.0.1 dev mesh0
    await 60 "the radios hear each other" ip netns exec a ping -c1 -W1 10.0.0.2
    station=$(ip netns exec b cat /sys/class/net/mesh0/address)
    ip -n a link add monitor up type nlmon
    # The kernel sends events only while someone listens.
    ip netns exec a iw event &
    listener=$!
    ip netns exec a tcpdump -Z root -U --immediate-mode -i monitor -w "/mnt/$mode.pcap" 2>/tmp/$mode.log &
    recorder=$!
    await 30 "the recording starts" grep -q listening /tmp/$mode.log
    cut_link
    ip netns exec a ping -q -c 200 -i 0.01 -W1 10.0.0.2 >/dev/null || true
    ip netns exec a iw mesh0 station get "$station" >"/mnt/$mode.station"
    ip -n a link set mesh0 down
    sleep 2
    kill $listener $recorder
    wait
    radios_down
done
passed
