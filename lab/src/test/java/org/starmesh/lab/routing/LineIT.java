package org.starmesh.lab.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.text.input.JsonValue;

/** Five daemons in a line, with no configuration, and what their commands tell. */
class LineIT {
    private static final MeshLayout LINE = MeshLayout.line(5);

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;

    @BeforeAll
    static void start() {
        mesh = net.build(LINE);
        // The launcher's first run after a build prepares files. Get that done first, so that it is not timed below.
        mesh.lab().start(List.of(Launcher.path(), "--version"), "").result();
        double start = Wait.now();
        net.converge();
        System.out.printf(
                "A line of 5 was fully reachable %.1f s after its daemons were started.%n", Wait.now() - start);
    }

    @BeforeEach
    void mend() {
        mesh.bridge().arrange(LINE);
        net.converge();
    }

    @Test
    void theEndsPingEachOtherOverFourHops() {
        Needs.lab(Prerequisites.Tool.PING);

        assertThat(mesh.node(0).namespace().run("ping", "-n", "-c", "1", "-w", "10", net.address(4)))
                .contains("ttl=61");
        assertThat(net.kernelRoutes(0))
                .hasSize(4)
                .anyMatch(route -> route.startsWith("10.1.0.5 via 10.1.0.2 dev mesh0"));
    }

    @Test
    void aPartitionLeavesNoRouteToTheOtherSideAndAMergeBringsThemBack() {
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 4), 10)) {
            net.awaitFlowing(traffic);

            mesh.bridge().arrange(LINE.without(1, 2));

            awaitOnlyRoutes(0, "10.1.0.2");
            awaitOnlyRoutes(1, "10.1.0.1");
            awaitOnlyRoutes(2, "10.1.0.4", "10.1.0.5");
            awaitOnlyRoutes(3, "10.1.0.3", "10.1.0.5");
            awaitOnlyRoutes(4, "10.1.0.3", "10.1.0.4");

            mesh.bridge().arrange(LINE);

            net.awaitFlowing(traffic);
        }
        net.converge();
    }

    @Test
    void statusNamesTheNodeAndItsTotals() {
        JsonValue status = JsonValue.parse(net.ask(2, "status", "--json"));

        assertThat(status.get("router_id").asString()).isEqualTo("10.1.0.3");
        assertThat(status.get("mode").asString()).isEqualTo("star");
        assertThat(status.get("neighbors").asLong()).isEqualTo(2);
        assertThat(status.get("routes").asLong()).isEqualTo(4);
        assertThat(status.get("interfaces").items().get(0).get("state").asString())
                .isEqualTo("up");
        assertThat(status.get("counters").get("netlink_errors").asLong()).isZero();
        assertThat(net.ask(2, "status")).contains("10.1.0.3", "star", "mesh0").doesNotContain("{");
    }

    @Test
    void neighborsShowsEachLinkAndWhetherItIsInUse() {
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(2, 3), 20)) {
            net.awaitFlowing(traffic);
            net.await(
                    "the link is in use", () -> net.neighbor(2, 3).get("in_use").asBoolean());
        }
        JsonValue link = net.neighbor(2, 3);

        assertThat(link.get("state").asString()).isEqualTo("up");
        assertThat(link.get("cost").asLong()).isPositive();
        assertThat(link.get("delivery_in").asDouble()).isBetween(0.5, 1.0);
        assertThat(link.get("delivery_out").asDouble()).isBetween(0.5, 1.0);
        assertThat(net.ask(2, "neighbors"))
                .contains("10.1.0.2", "10.1.0.4", "mesh0")
                .doesNotContain("10.1.0.5", "{");
    }

    @Test
    void routesShowsWholePaths() {
        assertThat(net.json(0, "routes").get("routes").items())
                .hasSize(4)
                .filteredOn(route -> route.get("prefix").asString().equals("10.1.0.5/32"))
                .singleElement()
                .satisfies(route -> assertThat(route.get("path").items())
                        .extracting(JsonValue::asString)
                        .containsExactly("10.1.0.1", "10.1.0.2", "10.1.0.3", "10.1.0.4", "10.1.0.5"));
        assertThat(net.ask(0, "routes")).containsPattern("10.1.0.5/32.*10.1.0.2.*10.1.0.3.*10.1.0.4.*10.1.0.5");
    }

    @Test
    void topologyIsANetJsonGraphOfTheLine() {
        JsonValue graph = net.json(0, "topology");

        assertThat(graph.get("type").asString()).isEqualTo("NetworkGraph");
        assertThat(List.of("protocol", "version", "metric"))
                .allMatch(member -> graph.get(member).isPresent());
        assertThat(graph.get("nodes").items()).hasSize(5);
        assertThat(graph.get("links").items())
                .allMatch(link -> link.get("cost").asDouble() > 0)
                .extracting(link ->
                        link.get("source").asString() + ">" + link.get("target").asString())
                .contains("10.1.0.1>10.1.0.2", "10.1.0.2>10.1.0.3", "10.1.0.3>10.1.0.4", "10.1.0.4>10.1.0.5")
                .doesNotContain("10.1.0.1>10.1.0.3");
        assertThat(net.ask(0, "topology")).contains("10.1.0.1", "10.1.0.5").doesNotContain("{");
    }

    @Test
    void metricsAreServedOnLoopbackByDefault() {
        assertThat(net.metrics(2))
                .startsWith("HTTP/1.1 200")
                .containsPattern("(?m)^starmesh_routes 4(\\.0)?$")
                .containsPattern("(?m)^starmesh_neighbors(\\{state=\"up\"})? 2(\\.0)?$")
                .containsPattern("(?m)^starmesh_link_cost\\{.*10.1.0.4.*} [1-9]")
                .containsPattern("(?m)^starmesh_route_changes_total [1-9]")
                .containsPattern("(?m)^starmesh_control_packets_total\\{.*hello.*} [1-9]")
                .containsPattern("(?m)^starmesh_control_bytes_total\\{.*hello.*} [1-9]")
                .containsPattern("(?m)^starmesh_updates_total\\{.*lora_1.*} [1-9]")
                .contains(
                        "starmesh_quiet_changes_total",
                        "starmesh_dropped_packets_total",
                        "starmesh_netlink_errors_total");
        assertThat(mesh.node(2).namespace().run("ss", "-Hltn"))
                .contains("127.0.0.1")
                .hasLineCount(1);
    }

    private static void awaitOnlyRoutes(int node, String... destinations) {
        net.await(
                "node " + node + " has only its own side",
                () -> net.kernelDestinations(node).equals(List.of(destinations)));
    }
}
