#!/bin/bash
# Runs inside the guest: two daemons must find each other, and must notice a silent cut through the MAC.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh
# shellcheck source=lab/guest/radios.sh
source /mnt/radios.sh
unpack_tarball

reaches_b() { ip netns exec a ping -c1 -W1 10.0.0.2; }

# Prints the time at which a's daemon withdraws its route to b, which it does as the link goes down.
withdrawal_micros() {
    local line
    while read -r -t 60 line; do
        if [[ $line == "Deleted 10.0.0.2 "* ]]; then
            echo "${EPOCHREALTIME/./}"
            return
        fi
    done
}

# Usage: cut_under_traffic MODE SECONDS_BETWEEN_PINGS
cut_under_traffic() {
    await 120 "a reaches b" reaches_b
    ip netns exec a ping -q -i "$2" 10.0.0.2 >/dev/null 2>&1 &
    local traffic=$!
    sleep "10.$RANDOM"
    exec 3< <(exec ip -n a monitor route)
    local monitor=$! cut_micros down_micros neighbor
    sleep 0.5
    cut_micros=${EPOCHREALTIME/./}
    cut_link
    down_micros=$(withdrawal_micros <&3)
    kill $traffic $monitor
    [ -n "$down_micros" ] || { echo "FAILED: the route outlived the cut by a minute" && return 1; }

    neighbor=$($starmesh neighbors --json --socket /tmp/a.sock |
        jq -r '.neighbors[] | "\(.type) \(.state) \(.last_down_reason)"')
    echo "$1, a ping every $2 s: $neighbor after $(((down_micros - cut_micros) / 1000)) ms"
    [ "$neighbor" = "wireless down mac_feedback" ] || { echo "FAILED: expected mac_feedback" && return 1; }
    # A link that comes straight back counts as lossy, and would be given more probes next time.
    sleep 10
    mend_link
}

for mode in ibss 802.11s; do
    radios_up $mode
    daemons=()
    for node in a b; do
        ip netns exec $node $starmesh run mesh0 --state-dir /tmp/$mode-$node --socket /tmp/$node.sock \
            >/tmp/$node.log 2>&1 &
        daemons+=($!)
    done
    for interval in 0.1 0.1 0.1 0.01 0.01 0.01; do
        cut_under_traffic $mode $interval
    done
    kill "${daemons[@]}"
    for daemon in "${daemons[@]}"; do wait "$daemon"; done
    radios_down
done
passed
