# shellcheck shell=bash
# Sourced inside the guest: how a test waits, checks and ends.

set -euo pipefail
# A test that fails prints the logs in /tmp and the journal.
trap '[ -f /mnt/passed ] || { echo "FAILED at: $BASH_COMMAND"; show_logs; }' EXIT

show_logs() {
    tail -n 30 /tmp/*.log 2>/dev/null || true
    [ ! -d /run/systemd/system ] || journalctl -o short-monotonic -n 40 | cat
}

passed() { touch /mnt/passed; }

# Usage: check WHAT COMMAND...
check() {
    local what=$1
    shift
    "$@" >/tmp/check.log 2>&1 || { echo "FAILED: $what" && return 1; }
    echo "ok: $what"
}

not() { ! "$@"; }

# Usage: prints PATTERN COMMAND...
prints() {
    local pattern=$1 said
    shift
    said=$("$@" 2>&1) || true
    echo "$said"
    grep -qE -- "$pattern" <<<"$said"
}

# Usage: await SECONDS WHAT COMMAND...
await() {
    local deadline=$((SECONDS + $1)) what=$2
    shift 2
    until "$@" >/tmp/await.log 2>&1; do
        if ((SECONDS > deadline)); then
            echo "FAILED: gave up waiting until $what"
            return 1
        fi
        sleep 0.5
    done
}

# Puts the tarball in /opt, and sets starmesh to its launcher.
unpack_tarball() {
    mkdir -p /opt/starmesh
    tar -xzf /mnt/starmesh.tar.gz --strip-components=1 -C /opt/starmesh
    # shellcheck disable=SC2034
    starmesh=/opt/starmesh/bin/starmesh
}
