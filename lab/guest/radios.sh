# shellcheck shell=bash
# Sourced inside the guest: two simulated radios, each as mesh0 in a namespace of its own, a and b. These are made
# unless they exist.

# Usage: radios_up ibss|802.11s
radios_up() {
    mountpoint -q /sys/kernel/debug || mount -t debugfs none /sys/kernel/debug
    modprobe mac80211_hwsim radios=2
    local phys node number=0
    mapfile -t phys < <(ls /sys/class/ieee80211)
    hearing=/sys/kernel/debug/ieee80211/${phys[1]}/hwsim/group
    for node in a b; do
        local phy=${phys[number++]}
        [ -e /run/netns/$node ] || ip netns add $node
        iw dev "$(ls "/sys/class/ieee80211/$phy/device/net")" del
        iw phy "$phy" set netns name $node
        ip netns exec $node iw phy "$phy" interface add mesh0 type "$([ "$1" = ibss ] && echo ibss || echo mp)"
        ip -n $node link set lo up
        ip -n $node link set mesh0 up
        ip -n $node address add "10.0.0.$number/32" dev mesh0
        if [ "$1" = ibss ]; then
            ip netns exec $node iw mesh0 ibss join starmesh 2412 NOHT fixed-freq 02:12:34:56:78:9a
        else
            ip netns exec $node iw mesh0 mesh join starmesh freq 2412 NOHT mesh_fwding=0 mesh_nolearn=1
        fi
    done
}

radios_down() {
    modprobe -r mac80211_hwsim
    ip netns delete a
    ip netns delete b
}

# Radios hear each other while their groups share a bit. A change causes no event, so the cut is silent.
cut_link() { echo 2 >"$hearing"; }
mend_link() { echo 1 >"$hearing"; }
