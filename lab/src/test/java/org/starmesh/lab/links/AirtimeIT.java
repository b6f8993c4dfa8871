package org.starmesh.lab.links;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.rig.Tunnel;
import org.starmesh.lab.traffic.DataPorts;
import org.starmesh.lab.traffic.Iperf;
import org.starmesh.text.input.JsonValue;

/** Real daemons measure the speed and delay of their links, and route by them. */
class AirtimeIT {
    /** The two nodes on each medium. Node 0 reaches node 2 directly over medium 2, or by way of node 1. */
    private static final int[][] ENDS = {{0, 1}, {1, 2}, {0, 2}};

    private static final int DIRECT = 2;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private Mesh triangle(double directMegabits, double otherMegabits) {
        Needs.lab(Tool.TC, Tool.IPERF3);
        MeshLayout layout = MeshLayout.unlinked(3);
        for (int medium = 0; medium < ENDS.length; medium++) {
            layout = layout.with(new MeshLayout.DirectedLink(ENDS[medium][0], ENDS[medium][1], medium), Loss.NONE)
                    .with(new MeshLayout.DirectedLink(ENDS[medium][1], ENDS[medium][0], medium), Loss.NONE);
        }
        Mesh mesh = net.build(layout);
        for (int medium = 0; medium < ENDS.length; medium++) {
            limit(mesh, medium, medium == DIRECT ? directMegabits : otherMegabits);
        }
        return mesh;
    }

    private static void limit(Mesh mesh, int medium, double megabits) {
        Arrays.stream(ENDS[medium]).forEach(node -> mesh.bridge().limit(node, medium, megabits));
    }

    private void awaitWay(int from, int to, String interfaceName) {
        net.await(
                "node " + from + " sends over " + interfaceName,
                () -> net.kernelRoutes(from).stream()
                        .anyMatch(route ->
                                route.startsWith(net.address(to) + " ") && route.contains("dev " + interfaceName)));
    }

    @Test
    void aFastDetourIsFoundAtRestAndLeftWhenItSlowsDownUnderTraffic() {
        Mesh mesh = triangle(4, 40);
        net.converge();

        awaitWay(0, 2, "mesh0");
        JsonValue direct = net.neighbor(0, 2);
        assertThat(direct.get("speed_source").asString()).isEqualTo("measured");
        assertThat(direct.get("speed_bits_per_second").asDouble()).isBetween(2e6, 8e6);
        assertThat(net.metrics(0))
                .contains("starmesh_link_speed_bytes_per_second{", "starmesh_link_round_trip_seconds{");
        assertThat(net.ask(0, "topology", "--json")).contains("\"speed_source\":\"measured\"");

        Iperf.listen(mesh.node(2), DataPorts.FIRST);
        Iperf.send(mesh.node(0), mesh.node(2), DataPorts.FIRST, 600);
        net.await("the transfer runs", () -> net.ask(1, "neighbors", "--json").contains("\"in_use\":true"));
        limit(mesh, 1, 1);

        awaitWay(0, 2, "mesh2");
    }

    @Test
    void aReportFromABridgeMovesTrafficAndABadOneChangesNothing() {
        triangle(40, 40);
        net.converge();
        awaitWay(0, 2, "mesh2");

        for (List<String> bad : List.of(
                List.of("mesh2", net.address(2), "throughput=1M", "signal=20"),
                List.of("mesh0", net.address(2), "throughput=1M"))) {
            ChildProcess refused = net.command(
                    0, Stream.concat(Stream.of("station"), bad.stream()).toArray(String[]::new));
            assertThat(refused.awaitExit()).isNotZero();
            assertThat(refused.err()).containsAnyOf("is not a signal", "no neighbor");
        }
        assertThat(net.ask(0, "neighbors")).doesNotContain("(report)");

        net.ask(0, "station", "mesh2", net.address(2), "throughput=1M", "signal=-71");

        awaitWay(0, 2, "mesh0");
        assertThat(net.ask(0, "neighbors")).contains("1 Mbit/s (report)", "-71 dBm");
    }

    @Test
    void aFactorAtOneEndTurnsBothDirectionsAway() {
        triangle(20, 20);
        net.configure(0, "");
        net.converge();
        awaitWay(2, 0, "mesh2");

        net.reload(0, "[[interface]]\nname = \"mesh2\"\ncost_factor = 10");

        awaitWay(0, 2, "mesh0");
        awaitWay(2, 0, "mesh1");
    }

    @Test
    void aNearTunnelWinsOverAFarOneAndARadioPathOverThat() {
        Mesh mesh = net.build(MeshLayout.line(3));
        IntStream.range(0, 3)
                .forEach(node -> net.configure(node, "[[interface]]\nname = \"mesh0\"\ntype = \"wireless\""));
        Tunnel far = Tunnel.between(mesh.node(0), mesh.node(2), List.of("far")).withRoundTrip(Duration.ofMillis(80));
        try (far) {
            List.of(0, 2).forEach(node -> net.start(node, "far", "near"));
            net.converge();
            net.await(
                    "the far tunnel is timed",
                    () -> net.neighbor(0, 2).get("cost").asLong() > 150);
            assertThat(net.neighbor(0, 2).get("round_trip_ms").asLong()).isGreaterThanOrEqualTo(80);
            awaitWay(0, 2, "mesh0");

            Tunnel near =
                    Tunnel.between(mesh.node(0), mesh.node(2), List.of("near")).withRoundTrip(Duration.ofMillis(4));
            try (near) {
                awaitWay(0, 2, "near");
            }
        }
    }
}
