package org.starmesh.lab.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.UdpFlows;

/** In each mode, the map claims no more of a line of four than its first node knows. */
class MapModesIT {
    @RegisterExtension
    static final MapViewer viewer = MapViewer.forAllTests();

    private static final TestMesh net = viewer.net;
    private static Mesh mesh;

    @BeforeAll
    static void buildTheLine() {
        mesh = net.build(MeshLayout.line(4));
    }

    @BeforeEach
    void stopTheLastMode() {
        mesh.nodes().stream()
                .map(MeshNode::number)
                .filter(mesh::hasDaemon)
                .forEach(node -> mesh.stop(node, Lab.Signal.TERM));
    }

    @ParameterizedTest
    @EnumSource(names = {"DST", "BEST", "NSR", "LVRI", "STARA"})
    void thePathIsTheRoutesOwn(Mode mode) {
        mesh.startAll(DaemonKind.of(mode));
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.bothWays(0, 3), 5)) {
            net.awaitFlowing(traffic);
            Browser page = viewer.open(mesh);
            viewer.await("the far end is drawn", () -> page.count(MapViewer.router(net.address(3))) == 1);
            page.click(MapViewer.router(net.address(3)));
            viewer.awaitText("#path", "The route to " + net.address(3) + "/32 leaves by " + net.address(1));

            assertThat(page.text("footer")).contains(mode.name() + " knows only part of the topology");
            if (mode == Mode.STARA) {
                assertThat(viewer.hops()).isEqualTo(addresses(0, 1, 3));
                assertThat(viewer.links("beyond")).contains(net.address(1) + " " + net.address(3));
                assertThat(viewer.links("tree")).hasSize(1);
                assertThat(page.text("#path-summary")).startsWith("Hops unknown");
            } else {
                assertThat(viewer.hops()).isEqualTo(addresses(0, 1, 2, 3));
                assertThat(viewer.links("tree")).hasSize(3);
                assertThat(page.text("#path-summary")).startsWith("3 hops");
            }
        }
    }

    private List<String> addresses(Integer... nodes) {
        return Stream.of(nodes).map(net::address).toList();
    }
}
