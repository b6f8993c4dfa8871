# shellcheck shell=bash
# Keeps NetworkManager and wpa_supplicant off an interface, and gives it back. Each function takes the interface.

# This file also records that the interface was taken. It lies under /run, so no crash leaves it beyond a reboot.
instructions() { echo "${STARMESH_RADIO_RUN:-/run}/NetworkManager/conf.d/starmesh-radio-$1.conf"; }

is_claimed() { [ -e "$(instructions "$1")" ]; }

tell_network_manager() {
    ! systemctl --quiet is-active NetworkManager.service || nmcli "$@"
}

# Usage: claim INTERFACE NAME_SERVERS
# A section of its own is used, since the list unmanaged-devices would be replaced by any such list under /etc.
claim() {
    local file
    file=$(instructions "$1")
    mkdir -p "${file%/*}"
    {
        printf '[device-starmesh-radio-%s]\nmatch-device=interface-name:=%s\nmanaged=0\n' "$1" "$1"
        [ -z "$2" ] || printf '[global-dns]\n[global-dns-domain-*]\nservers=%s\n' "${2// /,}"
    } >"$file"
    tell_network_manager general reload || true
}

ask_supplicant() { busctl --auto-start=no call fi.w1.wpa_supplicant1 /fi/w1/wpa_supplicant1 fi.w1.wpa_supplicant1 "$@"; }

# Ends any present use of the interface. Each step fails harmlessly if its program is absent or has let go already.
evict() {
    local object
    tell_network_manager device set "$1" managed no || true
    # The wpa_supplicant on D-Bus may serve other radios, so only one that was started for this interface is ended.
    if object=$(ask_supplicant GetInterface s "$1"); then
        object=${object#*\"}
        ask_supplicant RemoveInterface o "${object%\"}" || true
    else
        wpa_cli -i "$1" terminate || true
    fi
} >/dev/null 2>&1

release() {
    rm -f "$(instructions "$1")"
    tell_network_manager general reload || true
    tell_network_manager device set "$1" managed yes 2>/dev/null || true
}
