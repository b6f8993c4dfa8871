#!/bin/bash
# Runs inside the guest: the commands of docs/running/two-raspberry-pis.md as they stand there, on two booted copies of this
# system that have a simulated radio each. The first also has a wire to a router.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh

declare -A leader
on() { nsenter --target "${leader[$1]}" --all bash -ec "cd /root; $2" </dev/null; }

# Usage: boot_pi NAME PHY
boot_pi() {
    local root=/run/pi/$1/root
    mkdir -p /run/pi/"$1"/{root,upper,work}
    mount -t overlay -o "lowerdir=/,upperdir=/run/pi/$1/upper,workdir=/run/pi/$1/work" none "$root"
    : >"$root/etc/machine-id"
    cp /mnt/starmesh.deb "$root/root/starmesh_0_all.deb"
    cp /tmp/mesh.key "$root/root"
    printf '[keyfile]\nunmanaged-devices=interface-name:eth0\n' >"$root/etc/NetworkManager/conf.d/wire.conf"
    systemd-nspawn --quiet --directory "$root" --machine "$1" --hostname guest --private-network --console=passive \
        --boot systemd.unit=multi-user.target &
    await 120 "$1 boots" prints '^[1-9]' machinectl show --value -p Leader "$1"
    leader[$1]=$(machinectl show --value -p Leader "$1")
    iw dev "$(ls "/sys/class/ieee80211/$2/device/net")" del
    iw phy "$2" set netns "${leader[$1]}"
    await 120 "$1 runs" on "$1" 'systemctl is-active multi-user.target'
    on "$1" "iw phy $2 interface add wlan0 type managed; systemctl start NetworkManager"
    await 120 "NetworkManager has the radio" prints 'wlan0:disconnected' on "$1" 'nmcli -t -f device,state device'
}

show_logs() {
    tail -n 30 /tmp/*.log
    for pi in "${!leader[@]}"; do on "$pi" 'journalctl --no-pager -n 30; ip address; ip route; iw dev' || true; done
}

unpack_tarball
$starmesh keygen >/tmp/mesh.key
mount -t tmpfs none "$(mkdir -p /run/pi && echo /run/pi)"
modprobe -a tun nft_masq nft_chain_nat
modprobe mac80211_hwsim radios=2
boot_pi first phy0
boot_pi second phy1

ip netns add router
ip link add eth0 netns "${leader[first]}" type veth peer name eth0 netns router
ip -n router address add 192.168.1.1/24 dev eth0
ip -n router link set eth0 up
on first 'ip link set eth0 up; ip address add 192.168.1.2/24 dev eth0; ip route add default via 192.168.1.1'

# Each block's first line says where it runs. A block that checks something is repeated until the mesh has formed.
mkdir /tmp/blocks
awk '/^```sh/ { file = sprintf("/tmp/blocks/%02d", ++n); next } /^```/ { file = "" } file { print >file }' \
    /mnt/two-raspberry-pis.md
for block in /tmp/blocks/*; do
    heading=$(head -n 1 "$block")
    case $heading in
        *"n your computer"*) continue ;;
        *"n both"*) pis='first second' ;;
        *"n the first"*) pis=first ;;
        *"n the second"*) pis=second ;;
        *) echo "FAILED: where does this run? $heading" && exit 1 ;;
    esac
    for pi in $pis; do
        if [[ $heading == "# Check"* ]]; then
            check "$pi: $heading" await 180 "it holds" on "$pi" "$(<"$block")"
            cat /tmp/await.log
        else
            check "$pi: $heading" on "$pi" "$(<"$block")"
        fi
    done
done

on first 'ip link set eth0 down'
check "without its uplink the gateway stops offering it" \
    await 30 "the route is gone" not prints default on second 'ip route'
passed
