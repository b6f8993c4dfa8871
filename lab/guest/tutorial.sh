#!/bin/bash
# shellcheck disable=SC2016 # the Pis expand their own commands
# Runs inside the guest: the commands of docs/running/two-raspberry-pis.md as they stand there, on two booted copies of this
# system that have a simulated radio each. The first also has a wire to a router. Then the radios are taken away,
# blocked and set otherwise, and doctor must tell each state.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh

declare -A leader
on() { nsenter --target "${leader[$1]}" --all bash -ec "cd /root; $2" </dev/null; }

# Each Pi keeps its files over a reboot.
make_pi() {
    local root=/run/pi/$1/root
    mkdir -p /run/pi/"$1"/{root,upper,work}
    mount -t overlay -o "lowerdir=/,upperdir=/run/pi/$1/upper,workdir=/run/pi/$1/work" none "$root"
    systemd-id128 new >"$root/etc/machine-id"
    cp /mnt/starmesh.deb "$root/root/starmesh_0_all.deb"
    cp /tmp/mesh.key "$root/root"
    printf '[keyfile]\nunmanaged-devices=interface-name:eth0\n' >"$root/etc/NetworkManager/conf.d/wire.conf"
    systemctl --quiet --root "$root" enable NetworkManager wpa_supplicant
}

# Each Pi's systemd starts once the radio is there, as it does on a real one.
boot_pis() {
    local pi
    for pi in first second; do
        systemd-nspawn --quiet --directory /run/pi/$pi/root --machine $pi --hostname guest --private-network \
            --console=passive sh -c 'until ip link show wlan0; do sleep 0.5; done
                exec /lib/systemd/systemd systemd.unit=multi-user.target' &
        await 120 "$pi is on" prints '^[1-9]' machinectl show --value -p Leader $pi
        leader[$pi]=$(machinectl show --value -p Leader $pi)
        ip netns attach $pi "${leader[$pi]}"
    done
    ip link add eth0 netns first up type veth peer name eth0 netns router
    ip -n router address add 192.168.1.1/24 dev eth0
    ip -n router link set eth0 up
    ip -n first address add 192.168.1.2/24 dev eth0
    ip -n first route add default via 192.168.1.1
    plug_radios_in
    for pi in first second; do await 120 "$pi runs" on $pi 'systemctl is-active multi-user.target'; done
}

plug_radios_in() {
    local pi phy
    modprobe mac80211_hwsim radios=2
    udevadm settle
    for pi in first second; do
        phy=$(iw dev | sed -n 's/^phy#/phy/p' | tail -n 1)
        iw dev "$(ls "/sys/class/ieee80211/$phy/device/net")" del
        iw phy "$phy" set netns name $pi
        ip netns exec $pi iw phy "$phy" interface add wlan0 type managed
    done
}

radio_log() { on "$1" 'journalctl --sync; journalctl -q -b -o cat -u starmesh-radio@wlan0'; }
manager_says() { prints "^wlan0:$2" on "$1" 'nmcli -t -f device,state device'; }
doctor_says() { prints "$1" on second 'starmesh doctor'; }
reaches_router() { await 400 "the router answers" on second 'ping -c1 -W1 192.168.1.1'; }
is_left_alone() { manager_says "$1" unmanaged && not prints P2P-device on "$1" 'iw dev'; }
radio_is_healthy() { doctor_says 'problems? found' && not doctor_says 'no cell|P2P|802.11s forwarding'; }

show_logs() {
    tail -n 30 /tmp/*.log
    for pi in "${!leader[@]}"; do on "$pi" 'journalctl --no-pager -n 30; journalctl --no-pager -n 30 -u starmesh-radio@wlan0; ip address; ip route; iw dev' || true; done
}

unpack_tarball
$starmesh keygen >/tmp/mesh.key
mount -t tmpfs none "$(mkdir -p /run/pi && echo /run/pi)"
modprobe -a tun nft_masq nft_chain_nat
for pi in first second; do make_pi $pi; done
ip netns add router
boot_pis
for pi in first second; do
    await 30 "NetworkManager has the radio" manager_says $pi disconnected
    check "$pi: wpa_supplicant has made its P2P device" await 30 "it has" prints P2P-device on $pi 'iw dev'
done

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

check "NetworkManager and wpa_supplicant have let go" is_left_alone second
check "the name server is set" on second 'grep -x "nameserver 192.168.1.1" /etc/resolv.conf'
check "a restart of NetworkManager" on second 'systemctl restart NetworkManager; nm-online -s'
check "  leaves the radio alone" is_left_alone second
check "  and in its cell" not prints 'has left' radio_log second

# Both radios return at once, so each founds a cell of its own, and simulated radios never merge cells.
modprobe -r mac80211_hwsim
check "a radio that goes is waited for" await 30 "it is" prints 'waiting for wlan0' radio_log second
plug_radios_in
check "  and joins when it returns" reaches_router
check "  without NetworkManager" is_left_alone second

rfkill block wifi
check "a blocked radio is named in the log" await 30 "it is" prints 'blocked by rfkill' radio_log second
check "  and by doctor" doctor_says 'problem: wlan0 has joined no cell: it is down'
rfkill unblock wifi
check "  and joins when it is unblocked" reaches_router

for pi in first second; do on $pi 'systemctl --no-block poweroff' || true; done
for pi in first second; do await 120 "$pi is off" not machinectl show $pi; done
wait
modprobe -r mac80211_hwsim
ip -n router link delete eth0
for pi in first second; do ip netns delete $pi; done
boot_pis
check "after a reboot the router answers" reaches_router
check "  and NetworkManager never had the radio" not prints 'wlan0.*state change' on second 'journalctl -b -u NetworkManager'
check "  and the name server is set" on second 'grep -x "nameserver 192.168.1.1" /etc/resolv.conf'

on second 'iw dev wlan0 interface add p2p type __p2pdev'
check "doctor does not mind a P2P device beside a joined radio" radio_is_healthy
on second 'iw wdev $(iw dev | grep -A1 Unnamed | sed -n "s/.*wdev //p") del'

check "disabling the unit" on second 'systemctl disable --now starmesh-radio@wlan0'
check "  gives the radio back" await 60 "it does" manager_says second disconnected
check "  without the address or the name server" not prints '10.77.0.2|192.168.1.1' on second 'ip address; cat /etc/resolv.conf'
check "doctor finds a station without an access point" doctor_says 'problem: wlan0 has joined no cell: it is in managed mode'
check "  and wpa_supplicant's P2P device" doctor_says 'a P2P device shares the radio of wlan0'
cat /tmp/check.log
on second 'nmcli device set wlan0 managed no'
await 30 "wpa_supplicant lets go" is_left_alone second
on second 'ip link set wlan0 down; iw wlan0 set type ibss; ip link set wlan0 up'
check "doctor finds an IBSS radio without a cell" doctor_says 'no cell: it is in IBSS mode with no network'
on second 'ip link set wlan0 down; iw wlan0 set type mp; ip link set wlan0 up'
check "doctor finds a mesh point without a mesh" doctor_says 'no cell: it is an 802.11s mesh point'
check "  and blames nothing else of the radio" not doctor_says 'P2P|802.11s forwarding'

# Usage: set_radio PI SED_SCRIPT
set_radio() { on "$1" "sed -i '$2' /etc/starmesh/radio-wlan0.conf; systemctl restart starmesh-radio@wlan0"; }
has_given_up() { prints '^failed$' on second 'systemctl is-active starmesh-radio@wlan0'; }
check "a mistake in the settings fails the start" not set_radio second 's/2412/1/'
check "  is named" prints 'radio-wlan0.conf:4: frequency' radio_log second
check "  and is not tried again" has_given_up
set_radio second 's/= 1$/= 2413/; s/^version.*/version = 1/'
check "nor is a frequency that the radio refuses" await 60 "the unit fails" has_given_up
check "  and NetworkManager has the radio again" await 60 "it has" manager_says second disconnected

on second 'nmcli device set wlan0 managed no'
await 30 "wpa_supplicant lets go" is_left_alone second
on second 'wpa_supplicant -B -P /run/own.pid -i wlan0 -C /run/wpa_supplicant'
for pi in first second; do set_radio $pi 's/2413/2412/; s/ibss/802.11s/; $a width = HT20\ncountry = DE'; done
check "802.11s carries the mesh too" reaches_router
check "  after a wpa_supplicant of the interface's own has been ended" not on second 'test -e /run/own.pid'
check "  without the MAC's forwarding" prints '^0' on second 'iw wlan0 get mesh_param mesh_fwding'
check "  or its search for paths" prints '^1' on second 'iw wlan0 get mesh_param mesh_nolearn'
check "  in the country that was set" prints '^country DE' iw reg get
check "  and doctor agrees" radio_is_healthy

on first 'ip link set eth0 down'
check "without its uplink the gateway stops offering it" \
    await 30 "the route is gone" not prints default on second 'ip route'

# The files of docs/running/radios.md, each named in its first line, on a node that has a TUN device and an unreachable route.
mkdir -p /run/pi/first/root/etc/systemd/networkd.conf.d
awk '/^```ini/ { getline; file = "/run/pi/first/root" $2; next } /^```/ { file = "" } file { print >>file }' /mnt/radios.md
printf '[Match]\nName=*\n[Network]\nLinkLocalAddressing=ipv6\n' >/run/pi/first/root/etc/systemd/network/90-all.network
on first 'sed -i "1i mode = \"dst\"\nmesh_prefixes = [\"10.77.0.0/24\"]\nannounce = [\"10.9.0.0/24\"]" /etc/starmesh/starmesh.toml
    systemctl stop starmesh; systemctl start starmesh; ip rule add from 192.168.1.2 table 7'
await 60 "the TUN device has its route" prints 'dev starmesh0' on first 'ip route'
await 60 "the announced prefix has its route" prints '^unreachable 10.9' on first 'ip route'
ip -n first -4 monitor route address rule >/tmp/changes.log &
ip -n first link set eth0 up
on first 'systemctl restart NetworkManager systemd-networkd'
check "systemd-networkd configures the wire" await 60 "it has" prints 'eth0 .* configured' on first networkctl
check "  and removes no route, rule or address of the mesh" not grep -E 'Deleted.*(10\.77\.|10\.9\.|lookup 7)' /tmp/changes.log
check "NetworkManager leaves the TUN device alone" prints '^starmesh0:unmanaged' on first 'nmcli -t -f device,state device'
on first 'dhcpcd --nobackground --nodev' >/tmp/dhcpcd.log 2>&1 &
check "dhcpcd gives the wire a link-local address" await 90 "it has" grep -q 'eth0: using IPv4LL' /tmp/dhcpcd.log
check "  and ignores the mesh" not grep -E 'wlan0|starmesh0' /tmp/dhcpcd.log
passed
