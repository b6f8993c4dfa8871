package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.text.input.JsonValue;

/**
 * The last release and this build alternate round a ring, so every link joins the two.
 *
 * <pre>
 *     0 (released) -- cut -- 1 (new)
 *     |                      |
 *     3 (new) -------------- 2 (released, then upgraded)
 * </pre>
 *
 * The cut leaves one path between 0 and 1, which has a relay of each kind.
 */
class ReleaseCompatibilityIT {
    private static final int NODES = 4;
    private static final int UPGRADED = 2;
    private static final List<Pair> ENDS = Pair.bothWays(0, 1);
    private static final String LEFTOVER = "10.9.0.1";

    private static String released;
    private static String key;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private Mesh mesh;

    @BeforeAll
    static void buildTheRelease() throws IOException {
        Needs.lab(Tool.PING);
        released = Release.launcher();
        try (Lab lab = Lab.open()) {
            key = lab.start(List.of(released, "keygen"), "").result();
        }
    }

    /** Only the modes that the release has. */
    static Stream<Arguments> meshes() {
        return EnumSet.range(Mode.STAR, Mode.STARA).stream()
                .flatMap(mode -> Stream.of(Arguments.of(mode, 0), Arguments.of(mode, 1)));
    }

    /** The checks share one mesh, because starting daemons takes most of the time. */
    @ParameterizedTest(name = "{0} with {1} keys")
    @MethodSource("meshes")
    void bothKindsRouteTogetherAndARelayIsUpgraded(Mode mode, int keys) {
        startRing(mode, keys);
        deliverAllPairsAcrossACut();
        assertAllUnderstood(mode, keys);

        if (mode.encapsulates()) {
            upgradeARelayThatCarriesTheDataItself();
        } else {
            net.assertNoLossDuring(Pair.all(NODES), this::upgrade);
        }

        assertAllUnderstood(mode, keys);
    }

    private void startRing(Mode mode, int keys) {
        mesh = net.build(MeshLayout.ring(NODES));
        LabFiles.write(mesh.lab().folder().resolve("keys"), key);
        for (int node = 0; node < NODES; node++) {
            net.on(node).ip("address add fd00::" + (node + 1) + "/128 dev mesh0");
            net.configure(node, "mode = '" + mode.label() + "'\n" + (keys == 0 ? "" : "[security]\nkey_file = 'keys'"));
            net.startFrom(node % 2 == 0 ? released : Launcher.path(), node);
        }
        for (int node = 0; node < NODES; node++) {
            net.awaitNeighbors(node, 2);
        }
    }

    private void deliverAllPairsAcrossACut() {
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.all(NODES), 20)) {
            net.awaitFlowing(traffic);

            mesh.bridge().arrange(MeshLayout.ring(NODES).without(0, 1));

            // A repair that is still under way could lose packets during the upgrade.
            ENDS.forEach(end -> net.awaitNeighbors(end.from(), 1));
            net.awaitFlowing(traffic);
            assertThat(ENDS).extracting(traffic::hops).containsOnly(NODES - 1);
        }
    }

    /**
     * Replaces the released daemon by this build's. Returns once that has removed the stale routes it inherited, and
     * has found new ones.
     */
    private void upgrade() {
        assertThat(mesh.stop(UPGRADED, Signal.USR1).process().exitValue()).isZero();
        // No daemon wants this route. When it is gone, the new daemon has checked all the inherited routes.
        net.on(UPGRADED)
                .ip("route add %s via %s dev mesh0 onlink protocol 143 metric 14300"
                        .formatted(LEFTOVER, net.address(1)));

        net.start(UPGRADED);

        net.awaitNeighbors(UPGRADED, 2);
        net.awaitNoRoute(UPGRADED, LEFTOVER);
        reachNewAddress(0, 1, "10.1.200.1");
        reachNewAddress(1, 0, "fd00::200:1");
        assertThat(net.log(UPGRADED))
                .as("complaints about the release's state")
                .noneMatch(
                        line -> line.contains(mesh.node(UPGRADED).file("state").toString()));
    }

    /**
     * Flows through the relay pause while it has no daemon. Afterwards they must lose nothing, and other flows must
     * never lose a packet.
     */
    private void upgradeARelayThatCarriesTheDataItself() {
        net.assertNoLossDuring(Pair.bothWays(0, 3), () -> {
            try (UdpFlows crossing = UdpFlows.start(mesh.nodes(), ENDS, 20)) {
                net.awaitFlowing(crossing);
                upgrade();
                net.awaitFlowing(crossing);
            }
        });
        net.assertNoLossDuring(ENDS, () -> reachNewAddress(0, 1, "10.1.200.2"));
    }

    /**
     * Uses a new address, because inherited routes would reach the old ones even if the daemons could not understand
     * each other.
     */
    private void reachNewAddress(int from, int to, String address) {
        net.on(to).ip("address add " + address + " dev mesh0");
        net.await("node " + from + " reaches " + address, () -> net.tryPing(from, address));
    }

    private void assertAllUnderstood(Mode mode, int keys) {
        for (int node = 0; node < NODES; node++) {
            JsonValue status = net.json(node, "status");
            assertThat(status.get("mode").asString()).isEqualTo(mode.label());
            assertThat(status.get("keys").asLong()).isEqualTo(keys);
            JsonValue counters = status.get("counters");
            for (String reason : List.of("malformed", "version", "mode", "duplicate_id", "unsigned", "wrong_key")) {
                assertThat(counters.get("dropped").get(reason).asLong())
                        .as("datagrams that node %d dropped as %s", node, reason)
                        .isZero();
            }
            assertThat(counters.get("data").get("malformed").asLong())
                    .as("data that node %d could not decode", node)
                    .isZero();
        }
    }
}
