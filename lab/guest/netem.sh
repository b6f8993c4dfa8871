#!/bin/bash
# Runs inside the guest, whose kernel has netem: three containers of the image in a line, under each impairment.
# shellcheck source=lab/guest/checks.sh
source /mnt/checks.sh

export DOCKER_HOST=unix:///tmp/docker.sock
modprobe -a overlay br_netfilter veth sch_netem tun
mount -t cgroup2 none /sys/fs/cgroup
sleep infinity | /mnt/docker/testing/engine /var/tmp/docker /tmp/docker.sock >/tmp/engine.log 2>&1 &
await 300 "the engine answers" docker version
docker import /mnt/base.tar base >/dev/null
rm /mnt/base.tar
check "the image is built" docker build --network none --build-arg BASE=base -f /mnt/docker/Dockerfile -t starmesh /mnt
check "the example starts, without d and Prometheus" docker-compose -p mesh -f /mnt/docker/compose.yaml up -d a b c

inside() { docker exec "mesh_$1_1" "${@:2}"; }
reaches_c() { inside a ping -c1 -W1 10.77.0.3; }

impair_all() {
    local end
    for end in a:link1 b:link1 b:link2 c:link2; do
        prints ': netem ' inside "${end%:*}" /example/impair "${end#*:}" "$1" >/tmp/impair.log
    done
    cut -d ' ' -f 2- /tmp/impair.log
}

for kind in none loss burst delay reorder; do
    means=$(impair_all $kind)
    await 180 "a reaches c" reaches_c
    inside a ping -n -c 500 -i 0.02 -W 2 10.77.0.3 >/tmp/pings 2>&1 || true
    received=$(grep -c ttl=63 /tmp/pings)
    overtaken=$(sed -n 's/.*icmp_seq=\([0-9]*\) ttl.*/\1/p' /tmp/pings | awk '$1 < last { n++ } { last = $1 } END { print n + 0 }')
    millis=$(sed -n 's|^rtt [^=]*= [0-9.]*/\([0-9]*\).*|\1|p' /tmp/pings)
    case $kind in
        none) expected='received == 500 && millis < 20' ;;
        loss | burst) expected='received > 200 && received < 450' ;;
        delay) expected='received == 500 && millis >= 70' ;;
        reorder) expected='received == 500 && overtaken > 0' ;;
    esac
    check "$means: $received of 500 pings over two hops, $millis ms on average, $overtaken overtaken" let "$expected"
done

impair_all cut >/dev/null
check "a cut withdraws the route" await 120 "it is gone" not prints 10.77.0.3 inside a ip route show proto 143
impair_all none >/dev/null
check "and it returns" await 120 "a reaches c" reaches_c
passed
