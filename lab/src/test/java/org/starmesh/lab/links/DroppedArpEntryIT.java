package org.starmesh.lab.links;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.text.input.JsonValue;

/**
 * Two idle links fall silent, and then a flow starts on each. One sender's kernel has dropped the ARP entry of its next
 * hop, so it queues the packets and the daemon sees no data leave. Each link has a detour through a hub.
 */
class DroppedArpEntryIT {
    private static final int HELLO_GAP_SECONDS = 5;
    private static final double TOLERANCE_SECONDS = 2.5;
    private static final int HUB = 4;
    private static final Pair KEPT = new Pair(0, 1);
    private static final Pair DROPPED = new Pair(2, 3);
    private static final MeshLayout DETOURS = MeshLayout.where(HUB + 1, (a, b) -> b == HUB);

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @Test
    void repairIsAboutAsFastWithoutTheEntryAsWithIt() {
        Mesh mesh =
                net.run(DETOURS.with(KEPT.from(), KEPT.to(), Loss.NONE).with(DROPPED.from(), DROPPED.to(), Loss.NONE));
        // By default the kernel reports a failed ARP after 3 s. That would repair the route too, and soon enough to
        // hide a fault.
        net.on(DROPPED.from()).setSysctl("ipv4/neigh/mesh0/mcast_solicit", 100);
        // All namespaces share the ARP table. When other tests fill it, the kernel drops idle entries, but this one
        // must stay.
        net.on(KEPT.from()).setSysctl("ipv4/neigh/mesh0/gc_stale_time", 3600);
        awaitTheStartOfALongGapBetweenHellos();

        mesh.bridge().arrange(DETOURS);
        dropEntries(net.on(DROPPED.from()));

        assertThat(entry(KEPT)).contains("lladdr");
        assertThat(entry(DROPPED)).isEmpty();
        for (Pair flow : List.of(KEPT, DROPPED)) {
            assertThat(net.on(flow.from()).ip("route get " + net.address(flow.to())))
                    .as("the cut is still unnoticed")
                    .doesNotContain("via " + net.address(HUB));
        }
        try (UdpFlows kept = UdpFlows.start(mesh.nodes(), List.of(KEPT), 50);
                UdpFlows dropped = UdpFlows.start(mesh.nodes(), List.of(DROPPED), 50)) {
            net.awaitFlowing(kept);
            net.awaitFlowing(dropped);
            double with = kept.finish().longestGapSeconds();
            double without = dropped.finish().longestGapSeconds();
            System.out.printf("Outages: with the entry %.2f s, without it %.2f s%n", with, without);

            assertThat(List.of(kept.hops(KEPT), dropped.hops(DROPPED))).containsOnly(2);
            assertThat(without)
                    .as("seconds of outage without the entry")
                    .isLessThan(with + TOLERANCE_SECONDS)
                    .isLessThan(HELLO_GAP_SECONDS);
        }
    }

    /** The cut must come early in a long gap, or else a missing hello would reveal it as quickly as the data does. */
    private void awaitTheStartOfALongGapBetweenHellos() {
        net.await("hellos are far apart", () -> silentSeconds() > HELLO_GAP_SECONDS);
        net.await("a hello has just come", () -> silentSeconds() < 1);
    }

    /**
     * Drops the ARP entries as the kernel's garbage collector does, by setting the interface's MAC address to what it
     * was. "ip neighbor delete" would first mark an entry as failed, and that alone makes the daemon probe.
     */
    private static void dropEntries(Namespace node) {
        JsonValue link = JsonValue.parse(node.run("ip", "-json", "link", "show", "mesh0"))
                .items()
                .get(0);
        node.ip("link set mesh0 address " + link.get("address").asString());
    }

    private double silentSeconds() {
        return net.neighbor(DROPPED.from(), DROPPED.to()).get("silent_ms").asLong() / 1e3;
    }

    private String entry(Pair flow) {
        return net.on(flow.from()).ip("neighbor show " + net.address(flow.to()) + " dev mesh0");
    }
}
