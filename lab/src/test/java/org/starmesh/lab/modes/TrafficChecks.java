package org.starmesh.lab.modes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.modes.ModeMesh.FAR;
import static org.starmesh.lab.modes.ModeMesh.NEAR;
import static org.starmesh.lab.modes.ModeMesh.OUTSIDER;
import static org.starmesh.lab.modes.ModeMesh.assertPingAnswered;

import java.util.List;
import java.util.stream.Stream;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Air;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.DataPorts;
import org.starmesh.lab.traffic.UdpFlows;

/**
 * The checks that every mode must pass. Measured times are printed, and their bounds are wide enough for a loaded
 * machine.
 */
record TrafficChecks(ModeMesh rig, TestMesh net) {
    private static final int RELAY = 3;
    private static final int FIRST_TTL = 64;

    TrafficChecks(ModeMesh rig) {
        this(rig, rig.net);
    }

    void firstPings() {
        rig.report("first ping over 4 hops", assertPingAnswered(net.on(NEAR), net.address(FAR)), "ms");
        rig.report("first IPv6 ping", assertPingAnswered(net.on(NEAR), ModeMesh.FAR_IPV6), "ms");
        rig.report("first ping to a further address", assertPingAnswered(net.on(NEAR), rig.freshAddress()), "ms");
        String reply = ModeMesh.ping(net.on(FAR), net.address(NEAR));
        assertThat(reply).contains(" ttl=");
        rig.assertCrossed(1 + FIRST_TTL - Integer.parseInt(reply.replaceAll("(?s).* ttl=(\\d+).*", "$1")));
        assertThat(ModeMesh.ping(net.on(NEAR), "-t", "1", net.address(1))).contains(" 1 received");
    }

    void largePings() {
        assertPingAnswered(net.on(NEAR), "-s", "4000", rig.freshAddress());
        assertPingAnswered(net.on(NEAR), "-s", "4000", "fd00::4");
        assertPingAnswered(net.on(NEAR), "-s", "4000", net.address(FAR));
    }

    void networksBehindANode() {
        assertPingAnswered(rig.host, net.address(1));
        assertPingAnswered(net.on(NEAR), ModeMesh.HOST);
        assertPingAnswered(net.on(NEAR), ModeMesh.BEYOND_GATEWAY);
        assertThat(rig.routedPrefixes(NEAR)).contains("192.168.7.0/24", "0.0.0.0/0");
        assertPingAnswered(net.on(NEAR), rig.freshAddress());
    }

    void unreachable() {
        Air.Count before = rig.mesh.bridge().controlTraffic();
        List<ChildProcess> pings = Stream.of("10.1.9.9", "fd00::99")
                .map(address -> net.on(NEAR).start(List.of("ping", "-n", "-i", "0.1", "-c", "1", "-w", "40", address)))
                .toList();
        if (rig.mode.isOnDemand()) {
            assertThat(ModeMesh.ping(rig.host, "10.1.9.8")).contains("From 192.168.7.1", "Host Unreachable");
        }
        for (ChildProcess ping : pings) {
            ping.awaitExit();
            assertThat(ping.out()).containsIgnoringCase("unreachable");
        }
        long frames = rig.mesh.bridge().controlTraffic().since(before).frames();
        rig.report("control frames while three addresses were sought", (double) frames, "in all");
        assertThat(frames).isLessThan(600);
    }

    void commands() {
        // A relay may adopt a shorter path silently, so the near node may still show a detour that came up first. A
        // source route is the near node's own choice, and so is exact.
        String relays = rig.mode.encapsulates()
                ? "10.1.0.3 > 10.1.0.4 > "
                : "(10.1.0.7 > )?10.1.0.3 > (10.1.0.6 > )?10.1.0.4 > ";
        String beyondNextHop = rig.mode.isMultipath() ? "" : relays;
        assertThat(net.ask(NEAR, "routes")).containsPattern("10.1.0.1 > 10.1.0.2 > " + beyondNextHop + "10.1.0.5");
        assertThat(net.json(NEAR, "topology").get("links").items()).isNotEmpty();
        assertThat(net.doctor(NEAR)).doesNotContain("problem:");
        assertThat(net.json(NEAR, "status").get("keys").asLong()).isOne();
        if (rig.mode.isOnDemand()) {
            assertThat(net.ask(FAR, "status")).contains("10.1.0.0/16 (implied)", "fd00::/64 (implied)", "starmesh0");
            net.awaitLog(FAR, "10.1.0.0/16", "mesh prefix");
            assertThat(net.metrics(NEAR)).containsPattern("data_packets_total.outcome=\"unreachable\". [1-9]");
        } else {
            assertThat(net.on(NEAR).ip("link show")).doesNotContain("starmesh0");
        }
    }

    void relayRestart() {
        net.assertNoLossDuring(Pair.bothWays(NEAR, FAR), () -> {
            rig.mesh.stop(RELAY, Lab.Signal.KILL);
            net.start(RELAY);
            rig.awaitNeighbors(RELAY);
            net.await(
                    "the relay routes again",
                    () -> rig.routedPrefixes(RELAY).containsAll(List.of("10.1.0.1/32", "10.1.0.5/32")));
            assertPingAnswered(net.on(NEAR), rig.freshAddress());
            Wait.seconds(3);
        });
    }

    void otherMode() {
        net.start(
                OUTSIDER, "--key-file", rig.mesh.lab().folder().resolve("keys").toString());
        net.awaitFinding(NEAR, net.address(OUTSIDER), "mode");
        net.awaitFinding(OUTSIDER, net.address(NEAR), "mode");
        assertThat(net.json(OUTSIDER, "status").get("neighbors").asLong()).isZero();
        assertThat(net.json(NEAR, "status").get("neighbors").asLong()).isOne();
        rig.mesh.stop(OUTSIDER, Lab.Signal.TERM);
    }

    void flowAcrossACut() {
        try (UdpFlows traffic = UdpFlows.start(rig.mesh.nodes(), Pair.bothWays(NEAR, FAR), 50)) {
            net.awaitFlowing(traffic);
            rig.assertCrossed(traffic.hops(new Pair(NEAR, FAR)));
            double start = Wait.now();
            rig.cut(2, 3);
            net.awaitFlowing(traffic);
            Wait.seconds(1);
            double outage = traffic.finishSince(start).longestGapSeconds();
            rig.report("outage at 50 packets/s", outage, "s");
            assertThat(outage).isLessThan(15);
            rig.assertCrossed(traffic.hops(new Pair(NEAR, FAR)));
        }
        assertThat(rig.mesh.ttlExpiries())
                .as("packets caught in a passing loop")
                .isLessThan(100);
    }

    void tcpAcrossACut() {
        String port = Integer.toString(DataPorts.FIRST);
        ChildProcess server =
                net.on(FAR).start(List.of("iperf3", "--server", "--one-off", "--forceflush", "--port", port));
        net.await("iperf3 listens", () -> server.out().contains("listening"));
        ChildProcess client = net.on(NEAR)
                .start(List.of(
                        "iperf3", "--client", net.address(FAR), "--port", port, "--bytes", "10M", "--bitrate", "20M"));
        net.await("the transfer is under way", () -> server.out().contains("Bytes"));
        rig.cut(1, 2);
        assertThat(client.process().isAlive())
                .as("the transfer outlasts the cut")
                .isTrue();
        assertThat(client.result()).contains("receiver");
    }

    void stop() {
        ChildProcess daemon = rig.mesh.stop(NEAR, Lab.Signal.TERM);
        assertThat(daemon.process().exitValue()).isZero();
        assertThat(net.on(NEAR).run("ip", "route", "show", "table", "all", "protocol", "143"))
                .isEmpty();
        assertThat(net.on(NEAR).ip("link show")).doesNotContain("starmesh0");
        assertThat(net.on(NEAR).sysctl("ipv4/conf/all/rp_filter")).isEqualTo("1");
        assertThat(daemon.err()).doesNotContain("cannot", "internal error");
    }
}
