# shellcheck shell=bash
# Reads a radio's settings file, which docs/running/radios.md describes. Nothing in that file is ever executed.

# The value of each key, and the line that gave it. The values of a list are separated by spaces.
declare -A setting=() line_of=()
mistakes=()

# Usage: mistake LINE TEXT. LINE is empty if the mistake concerns the whole file.
mistake() { mistakes+=("$settings_file${1:+:$1}: ${2//[[:cntrl:]]/?}"); }

is_ipv4() {
    local byte='(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])'
    [[ $1 =~ ^($byte\.){3}$byte$ ]]
}

is_ipv6() {
    local groups='[0-9a-f]{1,4}(:[0-9a-f]{1,4})*' words
    IFS=' ' read -ra words <<<"${1//:/ }"
    if [[ $1 == *::* ]]; then
        [[ $1 =~ ^($groups)?::($groups)?$ ]] && ((${#words[@]} < 8))
    else
        [[ $1 =~ ^$groups$ ]] && ((${#words[@]} == 8))
    fi
}

is_address_with_length() {
    local length=0
    [[ $1 != */* ]] || length=${1#*/}
    [[ $length =~ ^(0|[1-9][0-9]{0,2})$ ]] || return 1
    { is_ipv4 "${1%%/*}" && ((length <= 32)); } || { is_ipv6 "${1%%/*}" && ((length <= 128)); }
}

# Usage: take_list LINE KEY VALUE
take_list() {
    local words word
    read -ra words <<<"${3//,/ }"
    ((${#words[@]})) || mistake "$1" "$2 has no value"
    for word in "${words[@]}"; do
        if [ "$2" = address ]; then
            is_address_with_length "${word,,}" || mistake "$1" "'$word' is not an address such as 10.77.0.1 or fd77::1/128"
        else
            is_ipv4 "$word" || is_ipv6 "${word,,}" || mistake "$1" "'$word' is not a name server's IP address"
        fi
        setting[$2]+=${setting[$2]:+ }${word,,}
    done
}

# Usage: take LINE KEY VALUE
take() {
    local key=$2 value=${3,,} pattern expected
    case $key in
        address | dns) take_list "$@"; return ;;
        version) pattern=1 expected='1, the only version that this starmesh reads' ;;
        mode) pattern='ibss|802\.11s' expected='ibss or 802.11s' ;;
        name) value=$3 pattern='[^[:cntrl:]]{1,32}' expected='text of 1 to 32 bytes' ;;
        frequency) pattern='2[45][0-9]{2}|[4-7][0-9]{3}' expected='a number of MHz, such as 2412 for channel 1' ;;
        width) value=${3^^} pattern='NOHT|HT20|HT40[+-]|80MHZ' expected='NOHT, HT20, HT40+, HT40- or 80MHz' ;;
        bssid) pattern='[0-9a-f][02468ace](:[0-9a-f]{2}){5}' expected='a unicast MAC address, such as 02:12:34:56:78:9a' ;;
        country) value=${3^^} pattern='[A-Z]{2}' expected='two letters, such as DE' ;;
        *)
            mistake "$1" "unknown key '$key'; the keys are version, mode, name, frequency, width, bssid, country, address and dns"
            return
            ;;
    esac
    [ -z "${line_of[$key]-}" ] || mistake "$1" "$key is already set on line ${line_of[$key]}"
    [[ $value =~ ^($pattern)$ ]] || mistake "$1" "$key is '$3', but must be $expected"
    [ "$key" != width ] || value=${value/MHZ/MHz}
    setting[$key]=$value line_of[$key]=$1
}

# Usage: read_line NUMBER TEXT
read_line() {
    local blank='[[:blank:]]*' key value
    local assignment="^$blank([[:alnum:]_-]+)$blank=$blank(.*)\$" quoted="^(\"([^\"]*)\"|'([^']*)')$blank(#.*)?\$"
    [[ ! $2 =~ ^$blank(#|$) ]] || return 0
    if [[ ! $2 =~ $assignment ]]; then
        mistake "$1" "expected KEY = VALUE, but found '${2:0:60}'"
        return
    fi
    key=${BASH_REMATCH[1],,} value=${BASH_REMATCH[2]}
    if [[ $value =~ $quoted ]]; then
        value=${BASH_REMATCH[2]}${BASH_REMATCH[3]}
    else
        # A name may hold any character, so a wrong guess here would silently join another network.
        if [[ $value == [\"\']* || $value == $'\xe2\x80'[$'\x98'-$'\x9f']* ]]; then
            mistake "$1" "the value of $key must stand between two plain quotes, or none"
        elif [[ $key == name && $value == *#* ]]; then
            mistake "$1" "put the name in quotes, to show whether # is a part of it or begins a comment"
        fi
        value=${value%%#*}
        value=${value%"${value##*[![:blank:]]}"}
    fi
    take "$1" "$key" "$value"
}

# Usage: read_settings FILE. Fills setting, or else fills mistakes and fails.
read_settings() {
    local text line number=0 key
    settings_file=$1
    if [ ! -f "$1" ] || [ ! -r "$1" ]; then
        mistake '' "there is no such file, or it cannot be read"
    elif IFS= read -r -d '' -n 65536 text <"$1"; then
        mistake '' "this is not a small file of UTF-8 text; if it is UTF-16, save it as UTF-8"
    else
        text=${text#$'\xef\xbb\xbf'}
        text=${text//$'\r\n'/$'\n'}
        text=${text//$'\xc2\xa0'/ }
        while IFS= read -r line; do
            read_line $((++number)) "$line"
        done <<<"${text//$'\r'/$'\n'}"
        for key in version mode name frequency; do
            [ -n "${line_of[$key]-}" ] || mistake '' "$key is missing"
        done
        if [[ ${setting[mode]-} == 802.11s && -n ${line_of[bssid]-} ]]; then
            mistake "${line_of[bssid]}" "802.11s has no BSSID; remove this line"
        fi
    fi
    : "${setting[width]:=NOHT}"
    ((${#mistakes[@]} == 0))
}
