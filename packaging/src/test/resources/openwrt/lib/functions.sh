# shellcheck shell=dash disable=SC1090,SC2154
# Stands in for OpenWrt's function library. A UCI file is close enough to shell to be run as such.

append() { eval "$1=\"\$$1 \$2\""; }
list_contains() { eval "case \" \$$1 \" in *\" \$2 \"*) true ;; *) false ;; esac"; }

get_bool() {
    case $1 in
        1 | on | true | yes) echo 1 ;;
        0 | off | false | no) echo 0 ;;
        *) echo "$2" ;;
    esac
}

config_cb() { :; }
option_cb() { :; }
list_cb() { :; }

config() {
    fake_count=$((${fake_count:-0} + 1))
    fake_section=${2:-$(printf 'cfg%06x' "$fake_count")}
    fake_sections="$fake_sections $fake_section"
    eval "fake_${fake_section}_TYPE=\$1"
    config_cb "$1" "$fake_section"
}

option() {
    eval "fake_${fake_section}_$1=\$2"
    option_cb "$@"
}

list() {
    local name="fake_${fake_section}_$1"
    eval "$name=\"\${$name:+\$$name }\$2\" ${name}_count=\$((${name}_count + 1))"
    eval "${name}_$((${name}_count))=\$2"
    list_cb "$@"
}

config_load() { . "/etc/config/$1"; }
config_get() { eval "$1=\${fake_$2_$3:-\${4-}}"; }

config_list_foreach() {
    local i fake_entries
    config_get fake_entries "$1" "$2_count" 0
    for i in $(seq 1 "$fake_entries"); do eval "$3 \"\$fake_$1_$2_$i\""; done
}

config_foreach() {
    local fake_each fake_type
    for fake_each in $fake_sections; do
        config_get fake_type "$fake_each" TYPE
        [ "$fake_type" != "${2:-$fake_type}" ] || "$1" "$fake_each"
    done
}

default_postinst() {
    touch "${IPKG_INSTROOT-}/etc/$pkgname.enabled"
    [ -n "${IPKG_INSTROOT-}" ] || "/etc/init.d/$pkgname" start
}

default_prerm() {
    rm "/etc/$pkgname.enabled"
    "/etc/init.d/$pkgname" stop
}
