package org.starmesh.lab.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Layouts;
import org.starmesh.lab.rig.ScriptedNeighbor;
import org.starmesh.lab.rig.TestMesh;

/** A neighbor of the relay in a line announces prefixes that must never be routed. */
class BadPrefixIT {
    private static final int RELAY = 1;
    private static final String HOST_BITS_SET = "140a091f";
    private static final String LOOPBACK = "087f";
    private static final String MULTICAST = "18e00000";
    private static final String IPV6_MULTICAST = "50ff02";
    private static final int ROUNDS = 25;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @Test
    void badPrefixesAreCountedAndNeverRelayedAndFloodNoLog() {
        Mesh mesh = net.build(Layouts.lineWithBystander());
        net.leaveOut(3);
        net.converge();
        try (ScriptedNeighbor neighbor = new ScriptedNeighbor(mesh.node(3), net.address(RELAY))) {
            net.await("a good prefix is relayed", () -> {
                neighbor.greet();
                neighbor.announce(1, "18c00002");
                return net.kernelDestinations(0).contains("192.0.2.0/24");
            });
            long before = malformed(RELAY);
            int logLines = net.log(RELAY).size();
            List<String> bad = List.of(HOST_BITS_SET, LOOPBACK, MULTICAST, IPV6_MULTICAST);

            for (int round = 0; round < ROUNDS; round++) {
                neighbor.greet();
                bad.forEach(prefix -> neighbor.announce(2, prefix));
                Wait.seconds(0.05);
            }

            net.await("each is counted", () -> malformed(RELAY) == before + (long) ROUNDS * bad.size());
            assertThat(net.log(RELAY)).hasSizeLessThanOrEqualTo(logLines + 3);
            assertThat(net.kernelDestinations(RELAY)).containsExactly("10.1.0.1", "10.1.0.3", "192.0.2.0/24");
            neighbor.announce(3, "18c63364");
            net.awaitRoute(0, "198.51.100.0/24");
            assertThat(net.kernelDestinations(0)).containsExactly("10.1.0.2", "10.1.0.3", "198.51.100.0/24");
            assertThat(malformed(0)).isZero();
        }
    }

    private long malformed(int node) {
        return net.counters(node).get("dropped").get("malformed").asLong();
    }
}
