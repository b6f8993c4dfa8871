# shellcheck shell=dash disable=SC2034
# What the command, the init script and the supervisor share. Everything that they write is in memory.

SCRIPTS=/usr/lib/starmesh/openwrt
RUN=/var/run/starmesh
GENERATED=$RUN/uci.toml
# The translation that the daemon was last made to read.
APPLIED=$RUN/applied.toml
PID_FILE=$RUN/daemon.pid
# The seconds that the supervisor pauses for after the next early failure, and the process id of a pause under way.
NEXT_PAUSE=$RUN/next-pause
PAUSE_PID_FILE=$RUN/pause.pid

# The daemon gives up on stopping after 20 s.
STOP_SECONDS=25

# Replaces the translation atomically, since the daemon may read it at any time.
translate() {
    (umask 077 && mkdir -p "$RUN" && "$SCRIPTS/translate" >"$GENERATED.$$") && mv -f "$GENERATED.$$" "$GENERATED" &&
        return
    rm -f "$GENERATED.$$"
    echo "starmesh: cannot translate /etc/config/starmesh into $GENERATED; check that you are root, and that /tmp has room" >&2
    return 1
}

# The file may outlive its process, whose number another may then get.
is_daemon() { grep -qs starmesh "/proc/$1/cmdline"; }

# Sets daemon to the process id of the service's daemon, or fails if there is none.
find_daemon() { daemon=$(cat "$PID_FILE" 2>/dev/null) && is_daemon "$daemon"; }

# Waits for a process that was told to end. One that is stuck is killed, which leaves its routes in place.
await_end() {
    local seconds=0
    while is_daemon "$1"; do
        [ "$seconds" -lt "$STOP_SECONDS" ] || kill -KILL "$1"
        [ "$seconds" -lt $((2 * STOP_SECONDS)) ] || return 1
        sleep 1
        seconds=$((seconds + 1))
    done
}
