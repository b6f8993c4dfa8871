package org.starmesh.lab.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;

/** LVRI keeps routes only around a flow, and only while it lasts. */
class RegionIT {
    private static final int NODES = 5;
    private static final int OUTSIDE = 4;
    /** Longer than the lifetimes of a route and of a region added together. */
    private static final int FLOW_SECONDS = 8;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @Test
    void aRegionLastsAsLongAsItsTraffic() {
        Needs.lab(Prerequisites.Tool.PING);
        net.build(MeshLayout.line(NODES));
        for (int node = 0; node < NODES; node++) {
            net.configure(node, "mode = 'lvri'\ndiscovery.route_lifetime = '2s'\nlvri.announcement_interval = '1s'\n");
            net.start(node);
        }
        for (int node = 1; node < OUTSIDE; node++) {
            net.awaitNeighbors(node, 2);
        }

        ChildProcess flow = net.on(0).start(List.of("ping", "-q", "-i", "0.2", net.address(2)));
        net.awaitRoute(0, net.address(2));
        double until = Wait.now() + FLOW_SECONDS;
        net.await("the flow has run", () -> {
            assertThat(routes(0)).isPositive();
            assertThat(routes(OUTSIDE)).isZero();
            return Wait.now() > until;
        });
        flow.process().destroy();

        net.await("the region ends", () -> IntStream.range(0, NODES).allMatch(node -> routes(node) == 0));
        net.awaitNoRoute(0, net.address(2));
        ModeMesh.assertPingAnswered(net.on(0), net.address(OUTSIDE));
    }

    private long routes(int node) {
        return net.json(node, "status").get("routes").asLong();
    }
}
