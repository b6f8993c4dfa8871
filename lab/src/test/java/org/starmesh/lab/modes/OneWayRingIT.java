package org.starmesh.lab.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;

/** STARA on a ring in which each node is heard only by the next. */
class OneWayRingIT {
    private static final int NODES = 4;
    private static final String NEW_MAC = "02:00:00:00:00:42";

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void allPairsDeliverAndNoNeighborEntryIsLeftBehind(boolean keys) {
        Needs.lab(Prerequisites.Tool.PING);
        MeshLayout layout = MeshLayout.unlinked(NODES);
        for (int node = 0; node < NODES; node++) {
            layout = layout.with(new MeshLayout.DirectedLink(node, (node + 1) % NODES, 0), Loss.NONE);
        }
        Mesh mesh = net.build(layout);
        for (int node = 0; node < NODES; node++) {
            net.on(node).ip("address add fd00::" + (node + 1) + "/128 dev mesh0");
        }
        mesh.startAll(new DaemonSetup(DaemonKind.of(Mode.STARA), keys));
        for (int node = 0; node < NODES; node++) {
            net.awaitNeighbors(node, 1);
        }

        assertThat(mesh.awaitReachable(Pair.all(NODES), TestMesh.LIMIT))
                .as("every pair delivers")
                .isPresent();
        net.await("IPv6 goes round", () -> net.tryPing(0, "fd00::3"));
        assertThat(net.neighbor(0, 1).get("state").asString()).isEqualTo("send_only");
        assertThat(net.doctor(0)).contains("routes over it").doesNotContain("problem:");
        assertThat(entries(0)).hasSize(2);

        // The two endings below do not depend on keys. Each run tests one of them, to save starting another mesh.
        if (keys) {
            net.on(1).ip("link set mesh0 address " + NEW_MAC);
            net.await("the new MAC address is used", () -> net.tryPing(0, net.address(1)));
            assertThat(entries(0)).isNotEmpty().allMatch(entry -> entry.contains(NEW_MAC));
            mesh.stop(0, Lab.Signal.TERM);
            assertThat(entries(0)).isEmpty();
        } else {
            mesh.stop(0, Lab.Signal.KILL);
            assertThat(entries(0)).hasSize(2);
            net.start(0);
            net.await(
                    "a run in another mode removes the entries",
                    () -> entries(0).isEmpty());
        }
    }

    private List<String> entries(int node) {
        return net.on(node).ip("neighbor show nud permanent").lines().toList();
    }
}
