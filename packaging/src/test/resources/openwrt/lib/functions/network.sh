# shellcheck shell=dash
# Stands in for netifd. /tmp/networks has a file for each network, which holds its device while it is up.
network_get_device() { [ -s "/tmp/networks/$2" ] && read -r "${1?}" <"/tmp/networks/$2"; }
