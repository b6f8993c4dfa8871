package org.starmesh.lab.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.MeshLayout.DirectedLink;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.Layouts;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.rig.Tunnel;
import org.starmesh.lab.traffic.UdpFlows;

/** The ways in which operators set up their nodes. */
class SetupsIT {
    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @Test
    void aRelayJoinsTwoMedia() {
        net.run(Layouts.lineOnTwoMedia());

        assertThat(net.kernelRoutes(1))
                .anyMatch(route -> route.matches("10.1.0.1 .*dev mesh0 .*"))
                .anyMatch(route -> route.matches("10.2.0.3 .*dev mesh1 .*"));
        net.await(
                "both of the relay's addresses are routed",
                () -> net.kernelDestinations(0).equals(List.of("10.1.0.2", "10.2.0.2", "10.2.0.3")));
    }

    @Test
    void ofTwoLinksToOneNeighborTheSecondTakesOver() {
        MeshLayout first = MeshLayout.line(2);
        MeshLayout second = MeshLayout.unlinked(2)
                .with(new DirectedLink(0, 1, 1), Loss.NONE)
                .with(new DirectedLink(1, 0, 1), Loss.NONE);
        Mesh mesh = net.run(second.with(0, 1, Loss.NONE));
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 1), 20)) {
            net.awaitNeighbors(0, 2);

            mesh.bridge().arrange(net.kernelRoutes(0).get(0).contains("mesh0") ? second : first);

            net.awaitFlowing(traffic);
        }
    }

    @Test
    void theIdPortTableMetricAndProtocolCanBeChosen() {
        Mesh mesh = net.build(MeshLayout.line(3));
        for (int node : List.of(0, 1, 2)) {
            net.on(node).ip("rule add table 1000");
            net.configure(node, """
       router_id = "192.0.2.%d"
       port = 7
       [kernel]
       table = 1000
       metric = 55
       protocol = 99
       """.formatted(node + 1));
            net.start(node, "--port", "6000");
        }
        assertThat(mesh.awaitReachable(Pair.all(3), TestMesh.LIMIT)).isPresent();

        assertThat(net.on(0).run("ip", "-N", "route", "show", "table", "1000"))
                .containsPattern("10.1.0.3 via 10.1.0.2 .*proto 99 .*metric 55");
        assertThat(net.on(0).ip("route show")).isEmpty();
        assertThat(net.on(0).run("ss", "-Hlun")).contains(":6000 ").doesNotContain(":7 ", ":61269 ");
        assertThat(net.json(0, "status").get("router_id").asString()).isEqualTo("192.0.2.1");
        mesh.stop(0, Lab.Signal.TERM);
        assertThat(net.on(0).ip("route show table all protocol 99")).isEmpty();
    }

    @Test
    void aSharedSubnetIsRelayedWithoutRedirects() {
        Mesh mesh = net.build(MeshLayout.line(4), Mesh.SHARED_SUBNET);
        net.converge();

        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.all(4), 20)) {
            Wait.seconds(2);
            assertThat(traffic.finish().lost()).isZero();
            assertThat(traffic.hops(new Pair(0, 3))).isEqualTo(3);
        }
        assertThat(mesh.nodes()).allMatch(node -> node.namespace().snmpCounter("Icmp", "OutRedirects") == 0);
    }

    @Test
    void strictReversePathFilteringDoesNotKeepNeighborsApart() {
        Mesh mesh = net.build(MeshLayout.line(3));
        for (MeshNode node : mesh.nodes()) {
            List.of("all", "default", "mesh0")
                    .forEach(scope -> node.namespace().setSysctl("ipv4/conf/" + scope + "/rp_filter", 1));
        }

        net.converge();

        mesh.stop(1, Lab.Signal.TERM);
        assertThat(mesh.node(1).namespace().sysctl("ipv4/conf/all/rp_filter")).isEqualTo("1");
        assertThat(mesh.node(1).namespace().sysctl("ipv4/conf/mesh0/rp_filter")).isEqualTo("1");
    }

    @Test
    void aNeighborsNewMacAddressIsFollowedWithoutWaitingForTheKernelsArp() {
        int anHourInSeconds = 3600;
        Mesh mesh = net.run(MeshLayout.line(2));
        mesh.node(0).namespace().setSysctl("ipv4/neigh/mesh0/base_reachable_time_ms", 1000 * anHourInSeconds);
        mesh.node(0).namespace().setSysctl("ipv4/neigh/mesh0/delay_first_probe_time", anHourInSeconds);
        String mac =
                mesh.node(0).namespace().ip("neighbor show " + net.address(1)).split(" +", -1)[4];
        mesh.node(0)
                .namespace()
                .ip("neighbor replace " + net.address(1) + " lladdr " + mac + " dev mesh0 nud reachable");
        // Block ARP, so that only the daemon can teach the kernel the new address. The neighbor's own ARP requests and
        // probes would reveal it too.
        mesh.node(0)
                .namespace()
                .nft("table arp deaf { chain in { type filter hook input priority 0; policy drop; }; }");

        mesh.node(1).namespace().ip("link set mesh0 down", "link set mesh0 address 02:00:00:00:00:99 up");

        net.await(
                "the kernel has the new address",
                () -> mesh.node(0).namespace().ip("neighbor show").contains("02:00:00:00:00:99"));
        net.converge();
    }

    @Test
    void starOraTakesAShortcutAsSoonAsThereIsOne() {
        Mesh mesh = net.build(MeshLayout.ring(5));
        mesh.node(4).namespace().ip("link set mesh0 down");
        mesh.startAll(DaemonKind.of(Mode.STAR_ORA));
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 3), 10)) {
            net.awaitFlowing(traffic);
            assertThat(traffic.hops(new Pair(0, 3))).isEqualTo(3);

            mesh.node(4).namespace().ip("link set mesh0 up");

            net.await(
                    "both ways take two hops",
                    () -> traffic.hops(new Pair(0, 3)) == 2 && traffic.hops(new Pair(3, 0)) == 2);
        }
        assertThat(net.json(0, "status").get("mode").asString()).isEqualTo("star-ora");
    }

    @Test
    void daemonsWithoutNettysNativeLibraryRouteRepairAndAnswer() throws IOException {
        MeshLayout ring = MeshLayout.ring(3);
        Mesh mesh = net.build(ring);
        for (int node : List.of(0, 1)) {
            net.startUnder(node, "env", "STARMESH_JAVA_OPTIONS=-Dio.netty.transport.noNative=true");
        }
        net.converge();
        assertThat(Files.readString(Path.of("/proc/" + mesh.daemon(0).process().pid() + "/maps")))
                .contains("libjvm")
                .doesNotContain("netty_transport_native");

        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 1), 20)) {
            net.await("the flow is direct", () -> traffic.hops(new Pair(0, 1)) == 1);
            mesh.bridge().arrange(ring.without(0, 1));
            net.awaitFlowing(traffic);
        }
        assertThat(net.neighbor(0, 2).get("state").asString()).isEqualTo("up");
        assertThat(mesh.stop(0, Lab.Signal.TERM).process().exitValue()).isZero();
    }

    @Test
    void aPointToPointLinkWithoutArpCarriesRoutesAndStaysUpUnderAOneWayFlow() {
        Mesh mesh = net.build(MeshLayout.unlinked(3).with(0, 1, Loss.NONE));
        try (Tunnel tunnel = Tunnel.between(mesh.node(1), mesh.node(2))) {
            for (int node : List.of(1, 2)) {
                net.start(node, Tunnel.INTERFACE);
            }
            net.converge();
            assertThat(net.kernelRoutes(2)).allMatch(route -> route.contains("dev " + Tunnel.INTERFACE));

            try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), List.of(new Pair(0, 2)), 20)) {
                Wait.seconds(4);
                assertThat(traffic.finish().lost()).isZero();
            }
            assertThat(TestMesh.sum(net.counters(1).get("link_failures"))).isZero();

            try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), List.of(new Pair(0, 2)), 20)) {
                net.awaitFlowing(traffic);
                tunnel.silence();
                net.await(
                        "the far end is withdrawn",
                        () -> !net.kernelDestinations(0).contains(net.address(2)));
            }
        }
    }
}
